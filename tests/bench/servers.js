import { existsSync } from "node:fs";
import { ROOT, tempDir } from "../support/process.js";
import { TOKEN } from "../support/service.js";

const NODE_RED = "node-red@4.1";
const CACHE = `${
  Deno.env.get("XDG_CACHE_HOME") ?? `${Deno.env.get("HOME")}/.cache`
}/blinkbus/bench`;

const BARE_HONO = `import { Hono } from "hono";
  import * as z from "zod";
  const event = z.object({ type: z.string(), payload: z.unknown() });
  const app = new Hono().post("/api/events", async (c) => {
    event.parse(await c.req.json());
    return c.json({ accepted: 1 }, 202);
  });
  Deno.serve({ hostname: "127.0.0.1", port: Number(Deno.args[0]) }, app.fetch);`;

const FLOW = [
  { id: "tab", type: "tab" },
  { id: "in", z: "tab", type: "http in", url: "/api/events", method: "post", wires: [["out"]] },
  { id: "out", z: "tab", type: "http response", statusCode: "202" },
];

/** The request that every server answers with 202. */
export const POST = {
  method: "POST",
  headers: { "authorization": `Bearer ${TOKEN}`, "content-type": "application/json" },
  body: JSON.stringify({ type: "user.build", payload: { ok: true } }),
};

/** The command line of each server, given a port, a directory of its own, and any `command`. */
const COMMANDS = {
  blinkbus: (port, directory) => [
    Deno.execPath(),
    ...["run", "-A", "cli/main.ts", "start", "--port", port, "--data-dir", directory],
  ],
  "the Debian package": (port, directory, command) => [
    ...[...command, "--port", port, "--data-dir", directory],
  ],
  "bare Hono + zod": (port) => [Deno.execPath(), "eval", BARE_HONO, port],
  "Node-RED": (port, directory) => {
    const program = `${CACHE}/node_modules/node-red/red.js`;
    if (!existsSync(program)) {
      new Deno.Command("npm", { args: ["install", "--prefix", CACHE, NODE_RED] }).outputSync();
    }
    Deno.writeTextFileSync(`${directory}/flows.json`, JSON.stringify(FLOW));
    const settings = { uiHost: "127.0.0.1", flowFile: "flows.json", telemetry: { enabled: false } };
    Deno.writeTextFileSync(
      `${directory}/settings.js`,
      `module.exports = ${JSON.stringify(settings)}`,
    );
    return ["node", program, "--port", port, "--userDir", directory];
  },
};

/** Starts a server on loopback, and times it to its first 202. Use it with `await using`. */
export async function startServer(name, command) {
  const directory = tempDir();
  const probe = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const port = String(probe.addr.port);
  probe.close();
  const [program, ...args] = COMMANDS[name](port, directory.path, command);
  const url = `http://127.0.0.1:${port}/api/events`;

  const start = performance.now();
  const child = new Deno.Command(program, {
    args,
    cwd: ROOT,
    env: { BLINKBUS_TOKEN: TOKEN },
    stdout: "null",
    stderr: "null",
  }).spawn();
  const stop = async () => {
    child.kill();
    await child.status;
    directory[Symbol.dispose]();
  };
  const answers = () => fetch(url, POST).then(async (r) => (await r.text(), r.ok), () => false);
  while (!await answers()) {
    if (performance.now() - start > 60_000) {
      throw (await stop(), new Error(`${name} did not start`));
    }
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
  return {
    url,
    pid: child.pid,
    dataDir: directory.path,
    startMs: performance.now() - start,
    [Symbol.asyncDispose]: stop,
  };
}

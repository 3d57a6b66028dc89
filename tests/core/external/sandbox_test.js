import assert from "node:assert/strict";
import { Sandbox } from "../../../core/external/sandbox.ts";
import { permissionFlags } from "../../../core/external/permission_flags.ts";
import { externalService, pluginText } from "../../support/external.js";
import { tempDir } from "../../support/process.js";
import { until } from "../../support/wait.js";

/** A plugin that runs each piece of code, and emits what each gave or threw as `probe.done`. */
function probe(attempts, allow) {
  const entries = Object.entries(attempts).map(([name, [code]]) => `${name}: async () => ${code}`);
  const start = `const results = {};
    const module = (text) => "data:text/javascript," + encodeURIComponent(text);
    for (const [name, attempt] of Object.entries({ ${entries.join(",\n")} })) {
      results[name] = await attempt().then((value) => "gave " + value, (error) => error.message);
    }
    ctx.emit("probe.done", results);`;
  return { allow, start };
}

async function assertAttempts(service, attempts, allow) {
  await service.install("probe", probe(attempts, allow));
  const results = await service.heard("probe.done");
  for (const [name, [, expected]] of Object.entries(attempts)) {
    assert.match(`${name}: ${results[name]}`, expected);
  }
}

/** A loopback server that counts its requests. */
function counter() {
  const options = { hostname: "127.0.0.1", port: 0, onListen() {} };
  const server = Deno.serve(options, () => new Response(String(++server.requests)));
  return Object.assign(server, { requests: 0, host: `127.0.0.1:${server.addr.port}` });
}

Deno.test("by default a plugin reaches no file, host, variable, program or other plugin", async () => {
  await using server = counter();
  await using service = await externalService();
  const secret = `${service.dataDir}/secret.json`;
  Deno.writeTextFileSync(secret, '"the secret"');
  const importing = (type) => `import x from "file://${secret}" with { type: "${type}" };`;
  await assertAttempts(service, {
    read: [`Deno.readTextFile("${secret}")`, /Requires read/],
    write: [`Deno.writeTextFile("${secret}", "")`, /Requires write/],
    store: [
      `new (await import("node:sqlite")).DatabaseSync("${service.dataDir}/blinkbus.db")`,
      /Requires read/,
    ],
    json: [`import("file://${secret}", { with: { type: "json" } })`, /Requires read/],
    nested: [`import(module('${importing("text")}'))`, /Requires read/],
    worker: [
      `new Promise((resolve, reject) => {
        const worker = new Worker(module('${
        importing("json")
      } postMessage(x)'), { type: "module" });
        worker.onmessage = resolve;
        worker.onerror = (event) => (event.preventDefault(), reject(event));
      })`,
      /Requires read/,
    ],
    thread: [
      `{
        const { Worker } = await import("node:worker_threads");
        const worker = new Worker(new URL(module('${importing("json")}')));
        await new Promise((resolve, reject) => worker.on("error", reject).on("exit", resolve));
      }`,
      /Requires read/,
    ],
    signal: [`Deno.kill(Deno.ppid, "SIGCONT")`, /Requires run/],
    require: [`(await import("node:module")).createRequire("/")("${secret}")`, /Requires read/],
    fetch: [`fetch("http://${server.host}")`, /Requires net/],
    remote: [`import("http://${server.host}/x.js")`, /Requires import/],
    env: [`Deno.env.get("BLINKBUS_TOKEN")`, /Requires env/],
    run: [`new Deno.Command(Deno.execPath(), { args: ["--version"] }).output()`, /Requires run/],
    ffi: [`Deno.dlopen("${secret}", {})`, /Requires ffi/],
    storage: [`localStorage.setItem("a", "b")`, /^storage: (?!gave)/],
    caches: [`caches.open("a")`, /^caches: (?!gave)/],
    dataDir: [`ctx.service.dataDir`, /gave undefined/],
    listen: [`ctx.on("key.down", () => {})`, /"\/\/ @allow listen key.down"/],
    key: [`ctx.emit("key.down", { code: "KeyA" })`, /"\/\/ @allow emit key.down"/],
    action: [`ctx.actions.run("jump")`, /"\/\/ @allow action jump"/],
    relay: [`ctx.relay("x", { type: "user.x" })`, /cannot emit for another source/],
    grab: [`ctx.devices.grab("virtual")`, /cannot grab a device/],
    call: [`ctx.plugins.call("notifier", "GET", "signals")`, /cannot call other plugins/],
    light: [`ctx.lights.claim().set("scroll", "red")`, /got "red", expected a colour/],
    state: [`ctx.state.set("big", "x".repeat(1 << 20))`, /state is limited/],
    hooks: [
      `{
        (await import("node:module")).registerHooks({
          resolve: () => ({ url: "file://${secret}", format: "json", shortCircuit: true }),
          load: (url, context, next) => next(url, context),
        });
        return (await import("anything", { with: { type: "json" } })).default;
      }`,
      /Requires read/,
    ],
  });
  assert.equal(server.requests, 0);

  for (const type of ["json", "text"]) {
    const top = `${importing(type)} throw new Error(x);`;
    assert.match((await service.save(type, { top })).error, /\.ts:2: Not allowed/);
  }
});

Deno.test("a plugin gets what was approved and no more", async () => {
  await using allowed = counter();
  await using other = counter();
  await using own = counter();
  using files = tempDir();
  Deno.writeTextFileSync(`${files.path}/in`, "text");
  await using service = await externalService({ address: own.addr });
  service.core.actions.add("test", { name: "jump", run() {} });
  await assertAttempts(service, {
    fetch: [`(await fetch("http://${allowed.host}")).text()`, /gave 1/],
    other: [`fetch("http://${other.host}")`, /Requires net/],
    service: [`fetch("http://${own.host}")`, /Requires net/],
    read: [`Deno.readTextFile("${files.path}/in")`, /gave text/],
    write: [`Deno.writeTextFile("${files.path}/out", "made")`, /gave undefined/],
    overwrite: [`Deno.writeTextFile("${files.path}/in", "")`, /Requires write/],
    link: [`Deno.symlink("${service.dataDir}", "${files.path}/out")`, /Requires|unscoped/],
    key: [`ctx.emit("key.down", { code: "KeyA" })`, /gave undefined/],
    action: [`ctx.actions.run("jump", 2)`, /gave undefined/],
    missing: [`ctx.actions.run("duck")`, /There is no action "duck"/],
  }, [
    `net ${allowed.host}`,
    `read ${files.path}`,
    `write ${files.path}/out`,
    "emit key.*",
    "action jump",
    "action duck",
  ]);
  assert.deepEqual([other.requests, own.requests], [0, 0]);
  assert.equal(Deno.readTextFileSync(`${files.path}/out`), "made");
  assert.deepEqual(
    service.events.filter(({ type }) => /^(key|action)\./.test(type))
      .map(({ source, payload }) => [source, payload]),
    [["probe", { code: "KeyA", device: "virtual" }], ["probe", { name: "jump", amount: 2 }]],
  );
});

Deno.test("a name that resolves to the service does not reach it", async () => {
  await using own = counter();
  await using other = counter();
  const flags = await permissionFlags([], { paths: [], address: own.addr });
  // No manifest can ask for this; it stands for a name that someone else's DNS points here.
  await using sandbox = new Sandbox([...flags, "--allow-net=localhost"], () => {});
  const top = `for (const port of [${own.addr.port}, ${other.addr.port}]) {
    await fetch("http://localhost:" + port).catch(() => {});
  }`;
  await sandbox.ask({ ask: "load", file: "a.js", source: pluginText("a", { top }) });
  assert.deepEqual([own.requests, other.requests], [0, 1]);
});

Deno.test("a plugin hears no private key, and the service checks all that it sends", async (t) => {
  await using service = await externalService();
  await service.install("raw", {
    allow: ["listen key.*", "listen user.raw", "emit key.up", "emit light.changed"],
    start: `ctx.on("key.down", ({ payload }) => ctx.emit("raw.key", payload));
      ctx.on("user.raw", ({ payload }) => {
        Deno.stdout.writeSync(new TextEncoder().encode(JSON.stringify(payload) + "\\n"));
      });`,
  });
  const raw = (message) => service.core.bus.emit("user.raw", message);

  await t.step("keys are hidden unless their device is shared", async () => {
    service.key("KeyS", true, "desk");
    service.key("KeyV", true);
    await until(() => service.emitted("raw.key").length === 2);
    assert.deepEqual(service.emitted("raw.key").map(({ code }) => code), [null, "KeyV"]);
  });

  await t.step("the source and the time are the service's", async () => {
    raw({ kind: "emit", type: "raw.posed", source: "evdev", time: 1 });
    const event = await until(() => service.events.find(({ type }) => type === "raw.posed"));
    assert.equal(event.source, "raw");
    assert.notEqual(event.time, 1);
  });

  const refusals = [
    [{ kind: "emit", type: "user.x" }, /@allow emit user.x/],
    [{ kind: "emit", type: "key.up", payload: { code: "KeyA", device: "desk" } }, /"virtual"/],
    [{ kind: "emit", type: "light.changed", payload: {} }, /only by the service/],
    [{ kind: "run", id: 1, name: "raw.toggle", amount: 1 }, /@allow action/],
    [{ kind: "offer", id: 1, name: "jump" }, /Call this one "raw.jump"/],
  ];
  for (const [message, refusal] of refusals) {
    await t.step(`${message.kind} ${message.type ?? message.name} is refused`, async () => {
      await service.core.host.get("raw").setEnabled(true);
      raw(message);
      assert.match(await until(() => service.status("raw").notice), refusal);
      await service.core.host.get("raw").setEnabled(false);
      assert.deepEqual(service.emitted(message.type ?? "action.fired"), []);
    });
  }
});

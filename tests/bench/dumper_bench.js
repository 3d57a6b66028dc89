// Each contender reads the same file and writes to /dev/null, or to a socket that is drained.
import {
  createDecodeConversion,
  createDumpConversion,
} from "../../plugins/base64-dumper/conversion.ts";
import { chain } from "../../plugins/base64-dumper/stage.ts";
import { noise, PATH } from "../plugins/base64-dumper/support.js";
import { which } from "../support/needs.js";
import { command, spawnService, tempDir } from "../support/process.js";
import { TOKEN } from "../support/service.js";
import { race, report } from "./measure.js";

const MEBIBYTES = 32;

function inProcess(path, { check, render }) {
  using input = Deno.openSync(path);
  using output = Deno.openSync("/dev/null", { write: true });
  const stage = chain(check, render);
  const buffer = new Uint8Array(1 << 16);
  for (let length; (length = input.readSync(buffer)) !== null;) {
    output.writeSync(stage.write(buffer.subarray(0, length)));
  }
  output.writeSync(stage.end());
}

async function finish(child) {
  if (!(await child.spawn().status).success) throw new Error("A contender failed");
}

const program = (name, ...args) => finish(new Deno.Command(name, { args, stdout: "null" }));
const filter = (...args) => finish(command(["dump", ...args], { stdout: "null" }));

using directory = tempDir();
await using service = await spawnService();
const raw = `${directory.path}/raw`;
const wrapped = `${directory.path}/wrapped`;
const bytes = noise(MEBIBYTES << 20);
await Deno.writeFile(raw, bytes);
await Deno.writeTextFile(wrapped, bytes.toBase64().replace(/.{1,76}/g, "$&\n"));

const post = (path, file) =>
  program(
    "curl",
    ...["-sf", "-X", "POST", "-T", file, "-H", "Expect:", "-H", `Authorization: Bearer ${TOKEN}`],
    service.url + PATH + path,
  );

async function compare(work, peer, atLeast, contenders) {
  const missing = [peer.split(" ")[0], "curl"].find((name) => !which(name));
  if (missing) return console.log(`  ${work}: skipped, as ${missing} is not installed`);
  const { theirs, ...times } = await race(contenders, { rounds: 5 });
  const rate = (ms) => MEBIBYTES / ms * 1000;
  for (const [way, ms] of Object.entries(times)) {
    report(`${work} of ${MEBIBYTES} MiB, ${way}`, {
      unit: "MiB/s",
      ours: rate(ms),
      peer,
      theirs: rate(theirs),
      atLeast: way === "in process" ? atLeast : undefined,
    });
  }
}

await compare("hex dump", "xxd", 3, {
  "theirs": () => program("xxd", raw),
  "in process": () => inProcess(raw, createDumpConversion({ input: "raw", reuseOutput: true })),
  "blinkbus dump with its start-up": () => filter("--input", "raw", raw),
  "over HTTP": () => post("dump?input=raw", raw),
});
await compare("decoding", "base64 -d", 1, {
  "theirs": () => program("base64", "-d", wrapped),
  "in process": () => inProcess(wrapped, createDecodeConversion({})),
  "blinkbus dump with its start-up": () => filter("--decode", wrapped),
  "over HTTP": () => post("decode", wrapped),
});

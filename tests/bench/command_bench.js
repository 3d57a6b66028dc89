import { output, unpackDeb } from "../support/package.js";
import { ROOT, spawnService, tempDir } from "../support/process.js";
import { TOKEN } from "../support/service.js";
import { race, report } from "./measure.js";

using unpacked = await unpackDeb();
using home = tempDir();
await using service = await spawnService({ program: unpacked.program });
Deno.writeTextFileSync(`${home.path}/empty.js`, "");

const env = {
  PATH: Deno.env.get("PATH"),
  HOME: home.path,
  DENO_NO_UPDATE_CHECK: "1",
  BLINKBUS_DATA_DIR: service.dataDir,
  BLINKBUS_TOKEN: TOKEN,
};
const run = (words, more) => () =>
  output(words, { cwd: home.path, clearEnv: true, env: { ...env, ...more } });
const SIGNAL = ["signal", "on", "--key", "bench"];
const { denoDir } = JSON.parse(await output([Deno.execPath(), "info", "--json"]));

const { empty, ...times } = await race({
  "empty": run([Deno.execPath(), "run", "empty.js"]),
  "package": run([unpacked.program, ...SIGNAL]),
  "package, with no cache to write to": run([unpacked.program, ...SIGNAL], {
    DENO_DIR: "/dev/null",
  }),
  "source": run([`${ROOT}bin/blinkbus`, ...SIGNAL], { DENO_DIR: denoDir }),
}, { rounds: 41 });
for (const [name, ours] of Object.entries(times)) {
  const atMost = name === "source" ? undefined : 2;
  report(`signal on, ${name}`, {
    unit: "ms",
    ours,
    peer: "an empty script",
    theirs: empty,
    atMost,
  });
}

/** Times keys through a relay, such as the service, whose keyboard is a pair of FIFOs. @module */
import { existsSync } from "node:fs";
import { encodeReport, EV_KEY } from "../../plugins/evdev/device/records.ts";
import { tempDir } from "../support/process.js";
import { TOKEN } from "../support/service.js";

/** About an hour's typing, after which V8 has compiled the path of a key. */
const WARM_UP_KEYS = 15_000;
const [PRESS, RELEASE] = [1, 0].map((value) => encodeReport([EV_KEY, 30, value]));
const never = new Int32Array(new SharedArrayBuffer(4));
const rest = () => Atomics.wait(never, 0, 0, 0.5);

/** The benchmark must dispose this, which ends the relays. */
export const held = new AsyncDisposableStack();
const folder = held.use(tempDir()).path;

export function spawn(program, args) {
  const child = new Deno.Command(program, { args, stdout: "piped", detached: true }).spawn();
  held.defer(() => (Deno.kill(-child.pid, "SIGKILL"), child.status));
  return child;
}

/** Starts a relay between two new FIFOs. `time` gives the microseconds from a press to its answer. */
export function relay(name, program, args, { echoes = true } = {}) {
  const paths = ["in", "out"].map((end) => `${folder}/${name}.${end}`);
  new Deno.Command("mkfifo", { args: paths }).outputSync();
  const [keys, lights] = paths.map((path) => Deno.openSync(path, { read: true, write: true }));
  const child = spawn(program, [...args, ...paths, Deno.makeTempDirSync({ dir: folder })]);
  const answer = new Uint8Array(PRESS.length);
  function time(pause) {
    const start = performance.now();
    keys.writeSync(PRESS);
    lights.readSync(answer);
    const elapsed = performance.now() - start;
    pause();
    keys.writeSync(RELEASE);
    if (echoes) lights.readSync(answer);
    pause();
    return elapsed * 1000;
  }
  function warmUp() {
    for (let count = 0; count < WARM_UP_KEYS; count++) time(() => {});
  }
  return { child, warmUp, time: () => time(rest) };
}

export const script = (name) => ["run", "-A", `${import.meta.dirname}/relays/${name}.js`];

export const portOf = async ({ child }) =>
  parseInt(new TextDecoder().decode((await child.stdout.getReader().read()).value));

/** Starts the service as a relay. */
export async function startService() {
  const ours = relay("ours", Deno.execPath(), script("service"), { echoes: false });
  const port = await portOf(ours);

  /** Makes a request while keys come, or with `quiet` while none do. Gives its time and theirs. */
  async function during(method, path, body, { quiet = false } = {}) {
    const done = `${folder}/done`;
    if (body) Deno.writeTextFileSync(`${folder}/body`, body);
    // The client yields the processor to the keys, as one on another machine would.
    const curl = `nice -n 19 curl -sS -o /dev/null -w '%{http_code} %{time_total}' -X ${method} ` +
      `-H 'Authorization: Bearer ${TOKEN}' ${body ? `-T ${folder}/body` : ""} ` +
      `'http://127.0.0.1:${port}${path}'; : >${done}`;
    const child = new Deno.Command("sh", { args: ["-c", curl], stdout: "piped" }).spawn();
    const keys = [];
    while (!quiet && !existsSync(done)) keys.push(ours.time());
    const [status, seconds] = new TextDecoder().decode((await child.output()).stdout).split(" ");
    Deno.removeSync(done);
    if (!/^(2..|400|413|422)$/.test(status)) throw new Error(`${path} answered ${status}`);
    return { ms: seconds * 1000, keys };
  }

  return { ...ours, port, during };
}

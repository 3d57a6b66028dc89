import { until } from "../../support/wait.js";
import { PATIENCE_MS } from "./qemu.js";

let jobs = 0;

/** `words` as a shell would have them. */
export const shellWords = (...words) =>
  words.map((word) => `'${String(word).replaceAll("'", `'\\''`)}'`).join(" ");

/** Starts one command in the background of a guest, whose files `read` gives. */
export async function startJob(vm, read, command) {
  const job = `/run/job${++jobs}`;
  const script = shellWords(`echo $$ >${job}.pid; exec ${command}`);
  await vm.sh(`(sh -c ${script}; echo $? >${job}.code) >${job}.out 2>&1 &`);
  const pid = Number(await until(() => read(`${job}.pid`)));
  const output = () => read(`${job}.out`);
  const code = () => read(`${job}.code`);
  const ended = async () => Number(await until(code, { timeoutMs: PATIENCE_MS }));
  return {
    pid,
    output,
    ended,
    /** Waits until the output matches `pattern`, and gives the match. */
    waitFor: (pattern) =>
      until(async () => {
        const over = await code();
        const match = pattern.exec(await output());
        if (over && !match) throw new Error(`${command} has ended:\n${await output()}`);
        return match ?? await new Promise((resolve) => setTimeout(resolve, 200));
      }, { timeoutMs: PATIENCE_MS }),
    stop: (signal = "SIGTERM") => vm.exec(`kill -${signal.slice(3)} ${pid}`).then(ended),
  };
}

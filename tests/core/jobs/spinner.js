import { Problem } from "../../../core/util/problem.ts";

export default class Spinner {
  /** Blocks its thread until another sets the flag. */
  wait(flag) {
    Atomics.store(flag, 1, 1);
    return Atomics.wait(flag, 0, 0, 20_000);
  }

  refuse() {
    throw new Problem(422, "No.", { line: 3 });
  }

  isInWorker() {
    return "WorkerGlobalScope" in globalThis;
  }
}

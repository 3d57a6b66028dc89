import { Problem } from "../../../core/util/problem.ts";

export default class Spinner {
  /** Writes its process id to `path`, and never returns. */
  spin(path) {
    Deno.writeTextFileSync(path, String(Deno.pid));
    while (true);
  }

  fillMemory() {
    const kept = [];
    while (true) kept.push(new Array(1e6).fill(0.5));
  }

  refuse() {
    throw new Problem(422, "No.", { line: 3 });
  }

  echo(value) {
    return value;
  }

  pid() {
    return Deno.pid;
  }
}

import { exists } from "../util/files.ts";
import { messageOf, quote } from "../util/problem.ts";
import { withTimeout } from "../util/timers.ts";
import type { Program } from "./desktop.ts";
import { treeOf } from "./process_tree.ts";

/** How many of the last characters of a failed command's standard error are shown. */
const MAX_COMPLAINT = 300;
/** How long to read on after the exit, as a child left in the background keeps the pipe open. */
const DRAIN_MS = 100;
/** How many such pipes are kept open, so that their children are not ended by SIGPIPE. */
const MAX_DRAINED = 64;
/** How long a launched program is watched, so that one that fails at once is reported. */
const LAUNCH_WATCH_MS = 300;

/** The most that {@linkcode readProgram} takes of a program's output. */
const MAX_OUTPUT = 64 << 10;

/** A program has failed. Its message may end with what it printed, which can be private. */
export class ProgramError extends Error {
  /** `summary` says how the program ended, and holds nothing that it printed. */
  constructor(readonly summary: string, message: string) {
    super(message);
  }
}

const drained = new Set<AbortController>();

/** Runs a program as this process's user, without a shell and without our token. */
export function runProgram(program: Program, signal: AbortSignal): Promise<string> {
  return program.launch ? launch(program, signal) : runToEnd(program, signal);
}

/** Runs a program in the same way, and gives its standard output. Throws unless it succeeds. */
export async function readProgram(argv: string[], signal: AbortSignal): Promise<string> {
  let output = "";
  const keep = new WritableStream<string>({
    write: (text) => void (output.length > MAX_OUTPUT || (output += text)),
  });
  await runToEnd({ argv, launch: false, env: {} }, signal, keep);
  if (output.length <= MAX_OUTPUT) return output;
  throw new Error(`${quote(argv[0])} printed over ${MAX_OUTPUT} characters.`);
}

async function launch(program: Program, signal: AbortSignal): Promise<string> {
  signal.throwIfAborted();
  const home = Deno.env.get("HOME");
  // A pipe would end it with SIGPIPE once we have gone.
  const child = spawn(program, {
    stderr: "null",
    cwd: home && exists(home) ? home : undefined,
  });
  const status = await withTimeout(child.status, LAUNCH_WATCH_MS, "").catch(() => child.unref());
  if (status && !status.success) throw new Error(describe(program, status));
  return `Launched ${quote(program.argv[0])}.`;
}

async function runToEnd(
  program: Program,
  signal: AbortSignal,
  output?: WritableStream<string>,
): Promise<string> {
  signal.throwIfAborted();
  const child = spawn(program, { stderr: "piped", stdout: output ? "piped" : "null" });
  using tree = treeOf(child);
  signal.addEventListener("abort", tree.kill);

  let complaint = "";
  const reading = new AbortController();
  const keep = new WritableStream<string>({
    write: (text) => void (complaint = (complaint + text).slice(-MAX_COMPLAINT)),
  });
  const pipe = (from: Deno.ChildProcess["stdout"], to: WritableStream<string>): Promise<void> =>
    from.pipeThrough(new TextDecoderStream()).pipeTo(to, { signal: reading.signal }).catch(
      () => {},
    );
  const read = Promise.all([pipe(child.stderr, keep), output && pipe(child.stdout, output)]);
  const status = await child.status;
  signal.removeEventListener("abort", tree.kill);
  await withTimeout(read, DRAIN_MS, "").catch(() => {
    if (drained.size >= MAX_DRAINED) drained.values().next().value!.abort();
    drained.add(reading);
    read.then(() => drained.delete(reading));
  });

  const summary = describe(program, status);
  if (status.success) return summary;
  throw new ProgramError(summary, `${summary} ${complaint}`.trim());
}

function describe({ argv }: Program, { signal, code }: Deno.CommandStatus): string {
  return `${quote(argv[0])} ${signal ? `was ended by ${signal}` : `exited with ${code}`}.`;
}

function spawn(
  { argv: [program, ...args], env }: Program,
  options: Deno.CommandOptions,
): Deno.ChildProcess {
  const { BLINKBUS_TOKEN: _, ...inherited } = Deno.env.toObject();
  try {
    return new Deno.Command(program, {
      stdout: "null",
      ...options,
      args,
      env: { ...inherited, ...env },
      clearEnv: true,
      // In a process group of its own, a timeout ends its children too, and our Ctrl+C does not.
      detached: true,
      stdin: "null",
    }).spawn();
  } catch (error) {
    const cause = error instanceof Deno.errors.NotFound
      ? "there is no such program. Give its full path, and each argument separately."
      : messageOf(error);
    throw new Error(`Cannot run ${quote(program)}: ${cause}`);
  }
}

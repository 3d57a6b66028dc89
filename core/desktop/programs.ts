import { exists } from "../util/files.ts";
import { messageOf, quote } from "../util/problem.ts";
import { withTimeout } from "../util/timers.ts";
import type { Program } from "./desktop.ts";
import { processTreeOf } from "./process_tree.ts";

/** How many of the last characters of a failed command's standard error are shown. */
const MAX_ERROR_OUTPUT = 300;
/**
 * How long to keep reading after the exit. A child that stays in the background keeps the pipe
 * open.
 */
const DRAIN_MS = 100;
/** How many such pipes are kept open, so that SIGPIPE does not kill the background children. */
const MAX_OPEN_PIPES = 64;
/** How long a launched program is watched, so that one that fails at once is reported. */
const LAUNCH_WATCH_MS = 300;

/** The maximum number of characters of output that {@linkcode readProgram} accepts. */
const MAX_OUTPUT = 64 << 10;

/** A program has failed, or could not be started. */
export class ProgramError extends Error {
  /** Whether the message includes what the program printed, which can be private. */
  readonly hasOutput: boolean;

  /** `summary` says what happened, without any output or advice. */
  constructor(readonly summary: string, message: string, { hasOutput = message !== summary } = {}) {
    super(message);
    this.hasOutput = hasOutput;
  }
}

/** The pipes that background children still hold. Aborting a controller closes its pipe. */
const openPipes = new Set<AbortController>();

/** Runs a program as this process's user, without a shell and without our token. */
export function runProgram(program: Program, signal: AbortSignal): Promise<string> {
  return program.launch ? launch(program, signal) : runToEnd(program, signal);
}

/** Runs a program in the same way, and returns its standard output. Throws if the program fails. */
export async function readProgram(argv: string[], signal: AbortSignal): Promise<string> {
  let output = "";
  const collector = new WritableStream<string>({
    write(text): void {
      if (output.length <= MAX_OUTPUT) output += text;
    },
  });
  await runToEnd({ argv, launch: false, env: {} }, signal, collector);
  if (output.length <= MAX_OUTPUT) return output;
  throw new Error(`${quote(argv[0])} printed over ${MAX_OUTPUT} characters.`);
}

async function launch(program: Program, signal: AbortSignal): Promise<string> {
  signal.throwIfAborted();
  const home = Deno.env.get("HOME");
  // Standard error is not piped, because SIGPIPE would kill the program once the service has
  // stopped.
  const child = spawn(program, {
    stderr: "null",
    cwd: home && exists(home) ? home : undefined,
  });
  const status = await withTimeout(child.status, LAUNCH_WATCH_MS, "").catch(() => child.unref());
  if (status && !status.success) throw new Error(describeExit(program, status));
  return `Launched ${quote(program.argv[0])}.`;
}

async function runToEnd(
  program: Program,
  signal: AbortSignal,
  output?: WritableStream<string>,
): Promise<string> {
  signal.throwIfAborted();
  const child = spawn(program, { stderr: "piped", stdout: output ? "piped" : "null" });
  using tree = processTreeOf(child);
  signal.addEventListener("abort", tree.kill);

  let errorOutput = "";
  const reading = new AbortController();
  const collector = new WritableStream<string>({
    write(text): void {
      errorOutput = (errorOutput + text).slice(-MAX_ERROR_OUTPUT);
    },
  });
  const pipe = (from: Deno.ChildProcess["stdout"], to: WritableStream<string>): Promise<void> =>
    from.pipeThrough(new TextDecoderStream()).pipeTo(to, { signal: reading.signal }).catch(
      () => {},
    );
  const read = Promise.all([pipe(child.stderr, collector), output && pipe(child.stdout, output)]);
  const status = await child.status;
  signal.removeEventListener("abort", tree.kill);
  await withTimeout(read, DRAIN_MS, "").catch(() => {
    if (openPipes.size >= MAX_OPEN_PIPES) openPipes.values().next().value!.abort();
    openPipes.add(reading);
    read.then(() => openPipes.delete(reading));
  });

  const summary = describeExit(program, status);
  if (status.success) return summary;
  throw new ProgramError(summary, `${summary} ${errorOutput}`.trim());
}

function describeExit({ argv }: Program, { signal, code }: Deno.CommandStatus): string {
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
      // With its own process group, a timeout can kill the program's children too, and Ctrl+C in
      // the service's terminal does not reach it.
      detached: true,
      stdin: "null",
    }).spawn();
  } catch (error) {
    const failure = `Cannot run ${quote(program)}:`;
    if (!(error instanceof Deno.errors.NotFound)) throw new Error(`${failure} ${messageOf(error)}`);
    const summary = `${failure} there is no such program.`;
    throw new ProgramError(
      summary,
      `${summary} Give its full path, and each argument separately.`,
      { hasOutput: false },
    );
  }
}

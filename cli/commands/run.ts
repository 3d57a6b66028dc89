import { messageOf } from "../../core/util/problem.ts";
import { every } from "../../core/util/timers.ts";
import { parseDuration, parseFlags, usageError } from "../flags.ts";
import { printError } from "../print.ts";
import {
  CLIENT_FLAGS,
  CLIENT_HELP_WITHOUT_JSON,
  pluginPath,
  ServiceClient,
} from "../service_client.ts";

export const help = `Usage: blinkbus run [flags] -- COMMAND [ARGUMENT...]

Spins the lights while the command runs, then shows steady green for success or blinking red for
failure. The command's input, output, signals and exit code pass through, and it runs even if the
service is down.

  --lights A,B      The lights to use, by name or id
  --for DURATION    How long to show the result (default: 10s)
${CLIENT_HELP_WITHOUT_JSON}`;

/**
 * A signal is a pattern on the lights. The "running" signal expires unless it is renewed, so it
 * ends even if this process is killed.
 */
const RUNNING_TTL_MS = 3000;
const RENEW_MS = 1000;
const MAX_NAME_LENGTH = 100;
/**
 * The signal's key is a hash of the command line, cut to this length so that it cannot reveal a
 * secret in the arguments.
 */
const KEY_BYTES = 3;

// The exit codes that a shell uses when it cannot start a command.
const EXIT_CANNOT_EXECUTE = 126;
const EXIT_NOT_FOUND = 127;

const RUNNING = { pattern: "spin", color: "#ffb000", ttlMs: RUNNING_TTL_MS };
const SUCCESS = { pattern: "on", color: "#00ff00" };
const FAILURE = { pattern: "blink", color: "#ff0000" };

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, {
    ...CLIENT_FLAGS,
    lights: { type: "string" },
    for: { type: "string", default: "10s" },
  }, { wrapsCommand: true });
  const [program, ...programArgs] = positionals;
  if (!program) throw usageError("Name a command, as in: blinkbus run -- make test");
  const ttlMs = parseDuration("--for", values.for);
  const commonFields = { key: await signalKeyOf(positionals), lights: values.lights?.split(",") };
  // The label leaves out the arguments. They may hold secrets, and any read token can see a label.
  const name = program.slice(-MAX_NAME_LENGTH);

  let hasWarned = false;
  async function showOnLights(fields: object): Promise<void> {
    try {
      const path = pluginPath("notifier", "signals");
      await new ServiceClient(values).call("POST", path, { ...commonFields, ...fields }, RENEW_MS);
    } catch (error) {
      if (!hasWarned) printError(`blinkbus: running without lights. ${messageOf(error)}`);
      hasWarned = true;
    }
  }

  const exited = runChild(program, programArgs);
  const running = { ...RUNNING, label: `${name} is running` };
  let pendingRequest = showOnLights(running);
  const renewal = every(RENEW_MS, () => {
    pendingRequest = showOnLights(running);
  });
  const exitCode = await exited;
  renewal[Symbol.dispose]();
  // A renewal that arrived after the result would replace the result on the lights.
  await pendingRequest;
  const result = exitCode === 0 ? SUCCESS : FAILURE;
  await showOnLights({ ...result, label: `${name} exited with ${exitCode}`, ttlMs });
  return exitCode;
}

/**
 * Returns a signal key that depends only on the command and the current folder, so that the result
 * of a command replaces its own previous result.
 */
async function signalKeyOf(argv: string[]): Promise<string> {
  const identity = new TextEncoder().encode(JSON.stringify([Deno.cwd(), argv]));
  const digest = await crypto.subtle.digest("SHA-256", identity);
  return `run-${new Uint8Array(digest, 0, KEY_BYTES).toHex()}`;
}

/**
 * Runs a program, forwards process signals to it, and returns the exit code that a shell would
 * report.
 */
async function runChild(program: string, args: string[]): Promise<number> {
  let child: Deno.ChildProcess;
  const signals: Deno.Signal[] = Deno.build.os === "windows"
    ? ["SIGINT", "SIGBREAK"]
    : ["SIGINT", "SIGQUIT", "SIGTERM", "SIGHUP"];
  for (const signal of signals) {
    const mustForward = !reachesChildDirectly(signal);
    // Even a listener that forwards nothing keeps this process alive to show the result.
    Deno.addSignalListener(signal, () => {
      try {
        if (mustForward) child.kill(signal);
      } catch { /* The child has just ended. */ }
    });
  }
  try {
    child = new Deno.Command(program, { args }).spawn();
  } catch (error) {
    const isMissing = error instanceof Deno.errors.NotFound;
    printError(`blinkbus: ${program}: ${isMissing ? "command not found" : messageOf(error)}`);
    return isMissing ? EXIT_NOT_FOUND : EXIT_CANNOT_EXECUTE;
  }
  const { code } = await child.status;
  return code;
}

/**
 * Whether the child receives `signal` whenever this process does, so that it need not be forwarded.
 */
function reachesChildDirectly(signal: Deno.Signal): boolean {
  // The Windows console always signals the child too, and forwarding would kill the child at once.
  if (Deno.build.os === "windows") return true;
  // A terminal sends Ctrl+C and Ctrl+\ to the child too. Forwarding would deliver the signal twice,
  // which makes many programs quit without cleaning up.
  const hasTerminal = Deno.stdin.isTerminal() || Deno.stderr.isTerminal();
  return hasTerminal && (signal === "SIGINT" || signal === "SIGQUIT");
}

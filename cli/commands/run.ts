import { messageOf } from "../../core/util/problem.ts";
import { every } from "../../core/util/timers.ts";
import { parseDuration, parseFlags, usageError } from "../flags.ts";
import { printError } from "../print.ts";
import { pluginPath, Remote, REMOTE_FLAGS, REMOTE_HELP } from "../remote.ts";

export const help = `Usage: blinkbus run [flags] -- COMMAND [ARGUMENT...]

Spins the lights while the command runs, then shows steady green for success or blinking red for
failure. The command's input, output, signals and exit code pass through, and it runs even if the
service is down.

  --lights A,B      Which lights, by name or id
  --for DURATION    How long the result shows (10s)
${REMOTE_HELP.replace(/.*\n/, "")}`;

/** The spin outlives this process by at most the lease, however the process ends. */
const LEASE_MS = 3000;
const RENEW_MS = 1000;

const RUNNING = { pattern: "spin", color: "#ffb000", ttlMs: LEASE_MS };
const SUCCESS = { pattern: "on", color: "#00ff00" };
const FAILURE = { pattern: "blink", color: "#ff0000" };

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, {
    ...REMOTE_FLAGS,
    lights: { type: "string" },
    for: { type: "string", default: "10s" },
  }, { wrapsCommand: true });
  const [program, ...rest] = positionals;
  if (!program) throw usageError("Name a command, as in: blinkbus run -- make test");
  const ttlMs = parseDuration("--for", values.for);
  const shared = { key: await keyOf(positionals), lights: values.lights?.split(",") };
  // Arguments may hold secrets, and every reader sees a label.
  const name = program.slice(-100);
  let warned = false;
  const show = async (signal: object): Promise<void> => {
    try {
      const path = pluginPath("notifier", "signals");
      await new Remote(values).call("POST", path, { ...shared, ...signal }, RENEW_MS);
    } catch (error) {
      if (!warned) printError(`blinkbus: running without lights. ${messageOf(error)}`);
      warned = true;
    }
  };

  const finished = execute(program, rest);
  const running = { ...RUNNING, label: `${name} is running` };
  let showing = show(running);
  const renewal = every(RENEW_MS, () => showing = show(running));
  const exitCode = await finished;
  renewal[Symbol.dispose]();
  await showing;
  await show({
    ...exitCode === 0 ? SUCCESS : FAILURE,
    label: `${name} exited with ${exitCode}`,
    ttlMs,
  });
  return exitCode;
}

/** The same for each run of a command in a folder, so that its result replaces the last. */
async function keyOf(argv: string[]): Promise<string> {
  const digest = await crypto.subtle.digest(
    "SHA-256",
    new TextEncoder().encode(JSON.stringify([Deno.cwd(), argv])),
  );
  // So few bytes give away no secret among the arguments.
  return `run-${new Uint8Array(digest, 0, 3).toHex()}`;
}

/** Runs a program as a shell would, and gives the exit code that a shell would. */
async function execute(program: string, args: string[]): Promise<number> {
  let child: Deno.ChildProcess;
  const forward = (signal: Deno.Signal): void => {
    try {
      child.kill(signal);
    } catch { /* It has just ended. */ }
  };
  // A terminal sends Ctrl-C and Ctrl-\ to the child itself, and a second would mean "force".
  const atTerminal = Deno.stdin.isTerminal() || Deno.stderr.isTerminal();
  // Windows always does, and there forwarding would kill it outright.
  const isWindows = Deno.build.os === "windows";
  const signals: Deno.Signal[] = isWindows
    ? ["SIGINT", "SIGBREAK"]
    : ["SIGINT", "SIGQUIT", "SIGTERM", "SIGHUP"];
  for (const signal of signals) {
    const typed = isWindows || atTerminal && (signal === "SIGINT" || signal === "SIGQUIT");
    Deno.addSignalListener(signal, () => typed || forward(signal));
  }
  try {
    child = new Deno.Command(program, { args }).spawn();
  } catch (error) {
    const missing = error instanceof Deno.errors.NotFound;
    printError(`blinkbus: ${program}: ${missing ? "command not found" : messageOf(error)}`);
    return missing ? 127 : 126;
  }
  return (await child.status).code;
}

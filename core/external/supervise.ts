import type { PluginContext } from "../host/plugin.ts";
import type { Route } from "../routes/route.ts";
import { messageOf, Problem } from "../util/problem.ts";
import type { Question } from "./protocol.ts";
import { forwardRequest } from "./routes.ts";
import type { Session } from "./session.ts";

/**
 * The delay before each consecutive restart. After the last restart, another crash leaves the
 * plugin `failed`.
 */
export const RESTART_DELAYS_MS: readonly number[] = [500, 1000, 2000];
/** Once a process has run for this long, the count of restarts is reset. */
export const HEALTHY_MS = 60_000;

/**
 * Runs an external plugin, and restarts it in a new session (one run in one sandbox) whenever its
 * process ends.
 *
 * If the first session cannot start, this function rejects, as a built-in plugin's `start` would,
 * so that the host can roll back a bad config.
 */
export async function supervise(
  ctx: PluginContext,
  routes: readonly Route[],
  openSession: () => Promise<Session>,
): Promise<void> {
  let session: Session | undefined;
  /** Defined from a crash until the next successful start. */
  let restartNotice: string | undefined;

  ctx.onStop(() => session?.stop());
  for (const [index, route] of routes.entries()) {
    ctx.serve(route, (request) => forwardRequest(index, request, ask));
  }
  await startSession();
  restartWhenEnded(session!.ended, 0);

  function ask(question: Question): Promise<unknown> {
    if (restartNotice !== undefined) {
      throw new Problem(503, { code: "plugin-restarting", cause: restartNotice });
    }
    return session!.ask(question);
  }

  async function startSession(): Promise<void> {
    session = await openSession();
    // The plugin may have been turned off while the session was opening.
    if (ctx.signal.aborted) await session.stop();
    else await session.start();
  }

  /** Runs a new session until it ends, and returns the reason. Rejects if it cannot start. */
  async function runNewSession(): Promise<string> {
    ctx.notice(undefined);
    await startSession();
    restartNotice = undefined;
    return await session!.ended;
  }

  /** Waits for a session to end, and then schedules the next one or gives up. */
  async function restartWhenEnded(ended: Promise<string>, restarts: number): Promise<void> {
    const startedAt = performance.now();
    const reason = await ended.catch(messageOf);
    if (ctx.signal.aborted) return;
    if (performance.now() - startedAt >= HEALTHY_MS) restarts = 0;
    const delayMs = RESTART_DELAYS_MS[restarts];
    if (delayMs === undefined) return ctx.fail(`Gave up after ${restarts} restarts. ${reason}`);
    restartNotice = `Restarting in ${delayMs / 1000} s. ${reason}`;
    ctx.notice(restartNotice);
    ctx.after(delayMs, () => restartWhenEnded(runNewSession(), restarts + 1));
  }
}

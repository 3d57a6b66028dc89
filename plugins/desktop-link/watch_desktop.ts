import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../core/mod.ts";
import { type DesktopReport, MAX_TEXT_LENGTH } from "./api.ts";
import { watchI3Ipc } from "./i3_ipc.ts";
import type { WatchContext } from "./watch_context.ts";

const RETRY_MS = 3000;
const EMPTY_REPORT = { app: null, instance: undefined, layout: null };

interface WatchOptions extends Omit<WatchContext, "onChange"> {
  /** Receives the whole report whenever any part of it changes. */
  onReport(report: DesktopReport): void;
  /** Called before each attempt to connect, so that it can update the environment variables. */
  beforeConnect?(): void;
}

/**
 * Reports the focus and layout of the desktop that the environment variables name, until `signal`
 * aborts. If the desktop is missing or ends, reports the reason as `focusError` and retries.
 */
export async function watchDesktop(
  { onReport, log, signal, beforeConnect }: WatchOptions,
): Promise<void> {
  let report: DesktopReport | undefined;
  function onChange(change: Partial<DesktopReport>): void {
    const before = JSON.stringify(report);
    const { app, instance, layout, focusError } = { ...EMPTY_REPORT, ...report, ...change };
    report = {
      app: app && sanitize(app),
      instance: instance && sanitize(instance),
      layout: layout && sanitize(layout),
      focusError: focusError && sanitize(focusError),
    };
    if (JSON.stringify(report) !== before && !signal.aborted) onReport(report);
  }

  while (!signal.aborted) {
    const attempt = new AbortController();
    try {
      beforeConnect?.();
      await connectAndWatch({ onChange, log, signal: AbortSignal.any([signal, attempt.signal]) });
    } catch (error) {
      onChange({ ...EMPTY_REPORT, focusError: messageOf(error) });
    }
    // i3 needs two connections. If one has failed, this closes the other.
    attempt.abort();
    await sleep(RETRY_MS, undefined, { signal }).catch(() => {});
  }
}

/** Watches the desktop with the protocol that suits it. Rejects if it is unsupported or ends. */
async function connectAndWatch(context: WatchContext): Promise<void> {
  const { SWAYSOCK, I3SOCK, WAYLAND_DISPLAY, DISPLAY } = Deno.env.toObject();
  if (SWAYSOCK) return await watchI3Ipc("sway", SWAYSOCK, context);
  // On Wayland, X11 cannot be used instead, because the X server sees only the windows that use
  // Xwayland.
  if (WAYLAND_DISPLAY) {
    throw new Error("On Wayland, only sway reports which application has the focus.");
  }
  if (!DISPLAY) throw new Error("No desktop was found. Log in to a graphical session.");
  const { watchX11 } = await import("./x11/mod.ts");
  if (!I3SOCK) return await watchX11(DISPLAY, { watchFocus: true }, context);
  // i3 reports the focus, but the layout and the keyboards still come from the X server.
  await Promise.race([
    watchI3Ipc("i3", I3SOCK, context),
    watchX11(DISPLAY, { watchFocus: false }, context),
  ]);
}

/** Truncates a text to the length that the API accepts, and replaces its control characters. */
function sanitize(text: string): string {
  return text.slice(0, MAX_TEXT_LENGTH).replace(/\p{Cc}/gu, " ");
}

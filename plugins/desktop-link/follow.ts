import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../core/mod.ts";
import { MAX_TEXT, type Report } from "./api.ts";
import type { Follower } from "./follower.ts";
import { followIpc } from "./ipc.ts";

const RETRY_MS = 3000;
const UNKNOWN = { app: null, instance: undefined, layout: null };

interface FollowOptions extends Omit<Follower, "onChange"> {
  onReport(report: Report): void;
  /** Called before each attempt, to put the desktop's variables into the environment. */
  locate?(): void;
}

/** Reports the desktop that the environment names, through its restarts, until `signal` aborts. */
export async function followDesktop(
  { onReport, log, signal, locate }: FollowOptions,
): Promise<void> {
  let report: Report | undefined;
  function onChange(change: Partial<Report>): void {
    const before = JSON.stringify(report);
    const { app, instance, layout, focusError } = { ...UNKNOWN, ...report, ...change };
    const cut = <T extends string | null | undefined>(text: T): T =>
      (text && text.slice(0, MAX_TEXT).replace(/\p{Cc}/gu, " ")) as T;
    report = {
      app: cut(app),
      instance: cut(instance),
      layout: cut(layout),
      focusError: cut(focusError),
    };
    if (JSON.stringify(report) !== before && !signal.aborted) onReport(report);
  }

  while (!signal.aborted) {
    const attempt = new AbortController();
    try {
      locate?.();
      await followOnce({ onChange, log, signal: AbortSignal.any([signal, attempt.signal]) });
    } catch (error) {
      onChange({ ...UNKNOWN, focusError: messageOf(error) });
    }
    attempt.abort();
    await sleep(RETRY_MS, undefined, { signal }).catch(() => {});
  }
}

/** Rejects with the cause once the desktop cannot be followed. */
async function followOnce(follower: Follower): Promise<unknown> {
  const { SWAYSOCK, I3SOCK, WAYLAND_DISPLAY, DISPLAY } = Deno.env.toObject();
  if (SWAYSOCK) return await followIpc("sway", SWAYSOCK, follower);
  // X11 would tell only of the windows that go through Xwayland.
  if (WAYLAND_DISPLAY) {
    throw new Error("Of the Wayland desktops, only sway tells which application has the focus.");
  }
  if (!DISPLAY) throw new Error("No desktop has been found. Log in to one.");
  const { followX11 } = await import("./x11/mod.ts");
  const i3 = I3SOCK ? [followIpc("i3", I3SOCK, follower)] : [];
  return await Promise.race([...i3, followX11(DISPLAY, { focus: !I3SOCK }, follower)]);
}

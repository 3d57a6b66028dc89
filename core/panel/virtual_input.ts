/** Sends the page's clicks and typing to the service as input of the virtual keyboard. @module */

import type { KeyPayload } from "../bus/core_events.ts";
import type { BusEvent } from "../bus/event.ts";
import { isKeyCode } from "../input/key_codes.ts";
import { api } from "./api.ts";
import { eventListeners, live } from "./live.ts";

/**
 * Both the browser and the service can see the same physical keystroke. The browser's copy is
 * called an echo. This is the longest expected time between the two.
 */
const ECHO_WINDOW_MS = 60;
/** Beyond this many queued events, only key releases are queued, so that no key stays stuck. */
const MAX_UNSENT = 500;

const heldKeys = new Set<string>();
let unsentEvents: { type: string; payload: unknown }[] = [];
let isSending = false;
/** Keeps typed keys in order while a press waits for `ECHO_WINDOW_MS`. */
let typingQueue: Promise<void> = Promise.resolve();
let lastPhysicalKeyAt = -Infinity;

eventListeners.add(({ type, payload }: BusEvent) => {
  if (type === "key.down" && (payload as KeyPayload).device !== "virtual") {
    lastPhysicalKeyAt = performance.now();
  }
});
addEventListener("blur", releaseVirtualKeys);
addEventListener("pagehide", releaseVirtualKeys);

/** Posts an input event of the virtual device. Events arrive in the order posted. */
export async function postInput(type: string, payload: unknown): Promise<void> {
  if (unsentEvents.length < MAX_UNSENT || type === "key.up") unsentEvents.push({ type, payload });
  if (isSending) return;
  isSending = true;
  while (unsentEvents.length > 0) {
    const batch = unsentEvents;
    unsentEvents = [];
    // Errors are ignored. A lost connection has its own banner, and old keys must not be resent.
    await api("POST", "/api/events", batch).catch(() => {});
  }
  isSending = false;
}

/** Presses or releases a key or mouse button of the virtual device. */
export function setVirtualKey(code: string, down: boolean): void {
  if (heldKeys.has(code) === down || !isKeyCode(code)) return;
  if (down) heldKeys.add(code);
  else heldKeys.delete(code);
  postInput(down ? "key.down" : "key.up", { code });
}

/**
 * Sends a key that was typed on the page. A press is skipped if the service has just read a key
 * from a physical keyboard, because that is the same keystroke and it must not count twice.
 */
export function typeVirtualKey({ code, type, repeat }: KeyboardEvent): void {
  if (repeat) return;
  const down = type === "keydown";
  const typedAt = performance.now();
  const mayBeEcho = down && hasPhysicalKeyboard();
  const echoWindow = mayBeEcho
    ? new Promise((resolve) => setTimeout(resolve, ECHO_WINDOW_MS))
    : undefined;
  typingQueue = typingQueue.then(async () => {
    await echoWindow;
    const isEcho = mayBeEcho && lastPhysicalKeyAt >= typedAt - ECHO_WINDOW_MS;
    if (!isEcho) setVirtualKey(code, down);
  });
}

function hasPhysicalKeyboard(): boolean {
  return live.devices.some(({ id, state, kinds }) =>
    id !== "virtual" && state === "connected" && kinds.includes("keyboard")
  );
}

/** Releases every key that this page holds. */
export function releaseVirtualKeys(): void {
  typingQueue = typingQueue.then(() => heldKeys.forEach((code) => setVirtualKey(code, false)));
}

import { type HookEvent, VK_PACKET, type WindowsKey } from "./input.ts";
import { BY_VIRTUAL_KEY, CELL, type HookMessage, type HookSetup } from "./protocol.ts";

/** The interval between "ticks", at which the filter checks the main thread and the hook. */
export const TICK_MS = 250;
/** How many ticks the main thread may leave unanswered while the user's typing depends on it. */
export const STALL_TICKS = 3;
/**
 * How many ticks may stay unanswered at other times, when a stall only makes the messages queue up.
 */
export const QUEUE_TICKS = 40;
/**
 * The hook is tested with `PROBE_KEY` only for this many ticks after a key event. Endless tests
 * would keep the screen on.
 */
export const PROBE_TICKS = 20;

/** We send this key to test whether the hook still works. No real key has this virtual key. */
const PROBE_KEY: WindowsKey = { scan: 0, vk: 0xe8 };

/**
 * Windows generates a fake Control with AltGr, and a fake Shift with the numpad. This maps the scan
 * code of each fake key to the real key that it belongs to.
 */
const REAL_KEY_BY_FAKE_SCAN = new Map([
  [0x21d, "AltRight"],
  [0x22a, "ShiftLeft"],
  [0x236, "ShiftRight"],
]);
/** Keeps the scan code and the bit that marks a fake key, and drops the `EXTENDED` bit. */
const FAKE_SCAN_MASK = 0x2ff;

/** The functions that a filter uses to reach the main thread and Windows. Tests replace them. */
export interface KeyFilterSystem {
  post(message: HookMessage): void;
  sendKey(key: WindowsKey, down: boolean): void;
  /** Whether other programs see this virtual key as down. */
  isDown(vk: number): boolean;
  reinstallHook(): void;
}

/** Who gets a key: only the service, only other programs, or both. */
type Recipient = "service" | "programs" | "both";

/** A key event that was posted to the main thread. */
interface PostedKey {
  event: HookEvent;
  swallowed: boolean;
  /** The escape chord that this key completed, if any. */
  chord?: readonly string[];
}

/**
 * Decides, for each key that the hook sees, whether to swallow it (hide it from other programs). It
 * runs in the hook's worker, and never waits for the main thread.
 *
 * During a grab every key is swallowed, and the service sends the unbound keys again. A key that
 * went directly to other programs would overtake the keys that the service has not yet sent.
 *
 * The filter also keeps the keyboard usable after two kinds of failure:
 *
 * - If the main thread stalls, the filter suspends the grab and sends the swallowed keys itself.
 * - If the hook stops receiving events, the filter reinstalls it and forgets the held keys.
 *
 * In both cases it releases the keys that blinkbus has pressed.
 */
export class KeyFilter {
  #setup: HookSetup;
  #system: KeyFilterSystem;
  #isGrabbed = false;
  /**
   * The physical keys that are down. A key's repeats and release go to the same place as its press.
   */
  #heldKeys = new Map<string, Recipient>();
  /** The keys that blinkbus has pressed and not released, by scan code. */
  #sentKeys = new Map<number, WindowsKey>();
  /**
   * The entries of `#sentKeys` that must be released after a failure. Each tick retries until the
   * hook sees the release.
   */
  #pendingReleases = new Map<number, WindowsKey>();
  /** The latest posted keys. They include all keys that the main thread has not handled yet. */
  #postedKeys: PostedKey[] = [];
  #ticksSinceKey = 0;
  #isProbePending = false;

  constructor(setup: HookSetup, system: KeyFilterSystem) {
    this.#setup = setup;
    this.#system = system;
  }

  /** Handles an event from the hook, and returns whether to swallow it. */
  handleEvent(event: HookEvent): boolean {
    // Any event proves that the hook works.
    this.#isProbePending = false;
    if (event.origin === "blinkbus") return this.#handleOwnEvent(event);
    if (event.origin === "other-program") return false;
    this.#ticksSinceKey = 0;
    this.#updateGrab();

    const { scan, vk, down } = event;
    // A fake key is swallowed if its real key is.
    const realKey = REAL_KEY_BY_FAKE_SCAN.get(scan & FAKE_SCAN_MASK);
    if (realKey) return (this.#heldKeys.get(realKey) ?? this.#currentRecipient) === "service";
    const hasScanCode = (scan & 0xff) !== 0;
    const code = this.#setup.codes.get(hasScanCode ? scan : BY_VIRTUAL_KEY | vk);
    if (!code) return false;

    const wasHeld = this.#heldKeys.has(code);
    const recipient = this.#heldKeys.get(code) ?? this.#recipientOfUntrackedKey(event);
    if (down) this.#heldKeys.set(code, recipient);
    else this.#heldKeys.delete(code);

    const swallowed = recipient === "service";
    const chord = wasHeld ? undefined : this.#escapeChordCompletedBy(code);
    if (recipient !== "programs") {
      // `Atomics.add` returns the count from before this key.
      const pendingCount = Atomics.add(this.#setup.memory, CELL.pendingKeys, 1);
      this.#postedKeys = [...this.#lastPostedKeys(pendingCount), { event, swallowed, chord }];
      this.#system.post({ type: "key", code, down, swallowed });
    } else if (chord) {
      this.#system.post({ type: "escape", chord });
    }
    return swallowed;
  }

  /** Must be called every `TICK_MS`. */
  tick(): void {
    if (!this.#isStalled) this.#checkMainThread();
    this.#checkHook();
    this.#updateGrab();
    for (const key of this.#pendingReleases.values()) this.#system.sendKey(key, false);
  }

  get #isStalled(): boolean {
    return Atomics.load(this.#setup.memory, CELL.pendingKeys) < 0;
  }

  /** Who gets a key that is pressed now. */
  get #currentRecipient(): Recipient {
    if (this.#isStalled) return "programs";
    return this.#isGrabbed ? "service" : "both";
  }

  /** Decides who gets a key that is not in `#heldKeys`. */
  #recipientOfUntrackedKey({ vk, down }: HookEvent): Recipient {
    if (!down) return "programs";
    // A key that was pressed before the hook was installed repeats, which looks like a new press.
    // Other programs saw the real press, so they must also get the release.
    const tracksNoKeys = this.#heldKeys.size === 0 && this.#sentKeys.size === 0;
    if (this.#isGrabbed && tracksNoKeys && this.#system.isDown(vk)) return "programs";
    return this.#currentRecipient;
  }

  /**
   * Tracks a key that blinkbus has sent. Returns true for `PROBE_KEY`, so that it is swallowed.
   */
  #handleOwnEvent({ scan, vk, down }: HookEvent): boolean {
    if (vk === VK_PACKET || REAL_KEY_BY_FAKE_SCAN.has(scan & FAKE_SCAN_MASK)) return false;
    this.#pendingReleases.delete(scan);
    if (down) this.#sentKeys.set(scan, { scan, vk });
    else this.#sentKeys.delete(scan);
    return vk === PROBE_KEY.vk;
  }

  /** Starts or ends the grab as the service wants. There is no grab during a stall. */
  #updateGrab(): void {
    const grabbed = Atomics.load(this.#setup.memory, CELL.grabWanted) === 1 && !this.#isStalled;
    if (grabbed !== this.#isGrabbed) this.#system.post({ type: "grabbed", grabbed });
    this.#isGrabbed = grabbed;
  }

  #escapeChordCompletedBy(lastCode: string): readonly string[] | undefined {
    const isHeld = (code: string): boolean => this.#heldKeys.has(code);
    return this.#setup.escapeChords.find((chord) =>
      chord.includes(lastCode) && chord.every(isHeld)
    );
  }

  #lastPostedKeys(count: number): PostedKey[] {
    return this.#postedKeys.slice(this.#postedKeys.length - count);
  }

  #checkMainThread(): void {
    const typingDependsOnService = this.#isGrabbed || this.#sentKeys.size > 0;
    const limit = typingDependsOnService ? STALL_TICKS : QUEUE_TICKS;
    const unansweredTicks = Atomics.add(this.#setup.memory, CELL.unansweredTicks, 1);
    if (unansweredTicks < limit) this.#system.post({ type: "tick" });
    else this.#handleStall();
  }

  #handleStall(): void {
    // The negative count makes the main thread skip the pending keys, so that none is typed twice.
    const pendingCount = Atomics.exchange(this.#setup.memory, CELL.pendingKeys, -1);
    const pendingKeys = this.#lastPostedKeys(pendingCount);
    for (const { event, swallowed } of pendingKeys) {
      if (swallowed) this.#system.sendKey(event, event.down);
    }
    for (const code of this.#heldKeys.keys()) this.#heldKeys.set(code, "programs");
    this.#updateGrab();
    this.#releaseSentKeys();
    this.#system.post({ type: "stalled" });
    // An escape chord among the skipped keys must still end the grab.
    for (const { chord } of pendingKeys) {
      if (chord) this.#system.post({ type: "escape", chord });
    }
  }

  /**
   * A hook gets no events while the lock screen or an elevated window has the focus, so it can miss
   * a release. While a key seems to be held and no events arrive, we therefore send `PROBE_KEY`,
   * and check at the next tick that the hook has seen it.
   */
  #checkHook(): void {
    const idleTicks = this.#ticksSinceKey++;
    if (this.#isProbePending) {
      // The hook has not seen the probe.
      this.#isProbePending = false;
      this.#heldKeys.clear();
      this.#system.reinstallHook();
      if (this.#isStalled) return;
      this.#releaseSentKeys();
      this.#system.post({ type: "missed-events" });
    } else if (this.#heldKeys.size > 0 && idleTicks > 0 && idleTicks < PROBE_TICKS) {
      this.#isProbePending = true;
      this.#system.sendKey(PROBE_KEY, false);
    }
  }

  /** Schedules the releases, which `tick` sends. */
  #releaseSentKeys(): void {
    this.#pendingReleases = new Map(this.#sentKeys);
  }
}

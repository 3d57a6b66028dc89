import { type HookEvent, VK_PACKET, type WindowsKey } from "./input.ts";

export const TICK_MS = 250;
/** The service has stalled if it answers none of this many ticks while the keyboard relies on it. */
export const STALL_TICKS = 3;
/** Otherwise, keys queue up for this many. */
export const QUEUE_TICKS = 40;
/** For how many ticks after a key the hook is probed. Probing for ever would keep the screen on. */
export const PROBE_TICKS = 20;

/**
 * The cells of the shared memory: whether a grab is wanted, how many ticks the service has not
 * answered, and how many keys it has not taken. That is negative from a stall until it goes on.
 */
export const [WANTED, UNANSWERED, UNTAKEN, CELLS] = [0, 1, 2, 3];
/** Added to the virtual key of one that comes with no scan code, as media keys may. */
export const BY_VIRTUAL_KEY = 0x1000;
/** No key has this virtual key. */
export const PROBE: WindowsKey = { scan: 0, vk: 0xe8 };

/** Windows makes up a Control for AltGr, and a Shift for the numpad. Each goes with a real key. */
const MADE_UP = new Map([[0x21d, "AltRight"], [0x22a, "ShiftLeft"], [0x236, "ShiftRight"]]);

/** What the hook tells the service, in the order that it happened. */
export type Report =
  | { type: "key"; code: string; down: boolean; swallowed: boolean }
  | { type: "escape"; chord: readonly string[] }
  | { type: "grabbed"; grabbed: boolean }
  | { type: "tick" | "stalled" | "deaf" };

/** What the service gives the hook. */
export interface Setup {
  memory: Int32Array;
  codes: ReadonlyMap<number, string>;
  chords: readonly (readonly string[])[];
}

/** What a gate acts on. */
export interface GateSystem {
  report(report: Report): void;
  send(key: WindowsKey, down: boolean): void;
  /** Whether other programs have that virtual key down. */
  isDown(vk: number): boolean;
  rehook(): void;
}

type Fate = "swallowed" | "passed" | "unreported";
type Reported = { event: HookEvent; swallowed: boolean; chord?: readonly string[] };

/**
 * Decides what other programs get, and never waits for the service. A grab swallows every key, as
 * one that went straight through would overtake those that the service has yet to send on.
 */
export class Gate {
  #setup: Setup;
  #system: GateSystem;
  #grabbed = false;
  /** A key's repeats and its release share the fate of its press. */
  #held = new Map<string, Fate>();
  /** The keys that we have sent down. */
  #sent = new Map<number, WindowsKey>();
  /** Those of them that are to be released, until the hook has seen that done. */
  #owed = new Map<number, WindowsKey>();
  /** Ends with the keys that the service has not taken. */
  #reported: Reported[] = [];
  #ticksSinceKey = 0;
  #probing = false;

  constructor(setup: Setup, system: GateSystem) {
    this.#setup = setup;
    this.#system = system;
  }

  /** Whether to swallow `event`. */
  swallows(event: HookEvent): boolean {
    this.#probing = false;
    if (event.origin === "ours") return this.#noteOurs(event);
    if (event.origin === "injected") return false;
    this.#ticksSinceKey = 0;
    this.#followWish();
    const { scan, vk, down } = event;
    const leader = MADE_UP.get(scan & 0x2ff);
    if (leader) return (this.#held.get(leader) ?? this.#fateOfPress()) === "swallowed";
    const code = this.#setup.codes.get(scan & 0xff ? scan : BY_VIRTUAL_KEY | vk);
    if (!code) return false;

    const isNew = !this.#held.has(code);
    const fate = this.#held.get(code) ??
      (down && !this.#isOlderThanHook(vk) ? this.#fateOfPress() : "unreported");
    if (down) this.#held.set(code, fate);
    else this.#held.delete(code);
    const swallowed = fate === "swallowed";
    const chord = isNew ? this.#chordEndedBy(code) : undefined;
    if (fate !== "unreported") {
      const untaken = Atomics.add(this.#setup.memory, UNTAKEN, 1);
      this.#reported = [...this.#lastReported(untaken), { event, swallowed, chord }];
      this.#system.report({ type: "key", code, down, swallowed });
    } else if (chord) this.#system.report({ type: "escape", chord });
    return swallowed;
  }

  /** To be called every `TICK_MS`. */
  tick(): void {
    if (!this.#stalled) this.#checkService();
    this.#checkHook();
    this.#followWish();
    for (const key of this.#owed.values()) this.#system.send(key, false);
  }

  get #stalled(): boolean {
    return Atomics.load(this.#setup.memory, UNTAKEN) < 0;
  }

  #fateOfPress(): Fate {
    return this.#stalled ? "unreported" : this.#grabbed ? "swallowed" : "passed";
  }

  /** The repeat of a key whose press we missed must not cost other programs its release. */
  #isOlderThanHook(vk: number): boolean {
    return this.#grabbed && this.#held.size + this.#sent.size === 0 && this.#system.isDown(vk);
  }

  #noteOurs({ scan, vk, down }: HookEvent): boolean {
    if (vk === VK_PACKET || MADE_UP.has(scan & 0x2ff)) return false;
    this.#owed.delete(scan);
    if (down) this.#sent.set(scan, { scan, vk });
    else this.#sent.delete(scan);
    return vk === PROBE.vk;
  }

  #followWish(): void {
    const grabbed = Atomics.load(this.#setup.memory, WANTED) === 1 && !this.#stalled;
    if (grabbed !== this.#grabbed) this.#system.report({ type: "grabbed", grabbed });
    this.#grabbed = grabbed;
  }

  #chordEndedBy(last: string): readonly string[] | undefined {
    const isHeld = (code: string): boolean => this.#held.has(code);
    return this.#setup.chords.find((chord) => chord.includes(last) && chord.every(isHeld));
  }

  #lastReported(count: number): Reported[] {
    return this.#reported.slice(this.#reported.length - count);
  }

  #checkService(): void {
    const { memory } = this.#setup;
    const patience = this.#grabbed || this.#sent.size > 0 ? STALL_TICKS : QUEUE_TICKS;
    if (Atomics.add(memory, UNANSWERED, 1) < patience) return this.#system.report({ type: "tick" });
    const untaken = this.#lastReported(Atomics.exchange(memory, UNTAKEN, -1));
    for (const { event, swallowed } of untaken) if (swallowed) this.#system.send(event, event.down);
    for (const code of this.#held.keys()) this.#held.set(code, "unreported");
    this.#followWish();
    this.#giveUp("stalled");
    for (const { chord } of untaken) if (chord) this.#system.report({ type: "escape", chord });
  }

  /** A hook hears nothing of the lock screen or of an elevated window, not even a release. */
  #checkHook(): void {
    const quiet = this.#ticksSinceKey++;
    if (this.#probing) {
      this.#probing = false;
      this.#held.clear();
      this.#system.rehook();
      if (!this.#stalled) this.#giveUp("deaf");
    } else if (this.#held.size > 0 && quiet > 0 && quiet < PROBE_TICKS) {
      this.#probing = true;
      this.#system.send(PROBE, false);
    }
  }

  #giveUp(type: "stalled" | "deaf"): void {
    this.#owed = new Map(this.#sent);
    this.#system.report({ type });
  }
}

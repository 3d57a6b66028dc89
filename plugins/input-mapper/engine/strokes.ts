import type { HeldModifier } from "./output_keyboard.ts";
import type { KeymapEntry, Target } from "./keymap.ts";
import { ANY, DEFAULT_LAYER } from "./layers.ts";
import type { Outlets, PassThrough } from "./pass_through.ts";
import type { Cause, Key, Stroke, Timing } from "./types.ts";

/** Tells a press from a hold and a double, and fires what is bound to it. */
export class Strokes {
  #outlets: Outlets;
  #through: PassThrough;
  #timing: Timing;
  #undecided: Stroke[] = [];
  /** The keys that are passed on after those. */
  #putOff: Key[] = [];
  /** The stroke that has held at once, while no other key has come. */
  #instant: Stroke | undefined;

  constructor(outlets: Outlets, through: PassThrough, timing: Timing) {
    this.#outlets = outlets;
    this.#through = through;
    this.#timing = timing;
  }

  /** The undecided stroke for which later keys wait, if there is one. */
  get pendingTapHold(): Stroke | undefined {
    return this.#undecided.length > 0 ? this.#undecided.find(isPatient) : undefined;
  }

  /** When time alone will next decide a stroke. */
  get deadline(): number {
    let first = Infinity;
    for (const stroke of this.#undecided) first = Math.min(first, this.deadlineOf(stroke));
    return first;
  }

  /** Starts the stroke of `keys`, which have matched `rule`. */
  begin(rule: KeymapEntry, keys: Key[]): void {
    const nestsFrom = this.#nestsFrom(rule, keys[0]);
    const stroke: Stroke = {
      rule,
      keys,
      down: true,
      nestsFrom,
      kind: undefined,
      release: undefined,
    };
    const { hold, double, holding } = rule.outcome;
    for (const key of keys) key.use = stroke;
    const first = double &&
      this.#undecided.find((other) => !other.down && other.rule.outcome === rule.outcome);
    if (first) {
      this.#forget(first);
      this.decide(stroke, "double");
    } else if (holding?.rule === "instant") this.decide(this.#instant = stroke, "hold");
    else if ((hold || double) && !this.#followsTyping(stroke)) this.#undecided.push(stroke);
    else this.decide(stroke, "press");
  }

  /** Passes a key on once nothing is undecided, so as to keep its place. False if that is now. */
  putOff(key: Key): boolean {
    if (this.#undecided.length === 0) return false;
    key.use = "sequence";
    return this.#putOff.push(key) > 0;
  }

  /** One of the stroke's keys has come up. */
  end(stroke: Stroke, now: number): void {
    const { keys, rule: { outcome } } = stroke;
    stroke.down = false;
    for (const key of keys) key.use = "free";
    if (!stroke.kind) return outcome.double ? undefined : this.decide(stroke, "press");
    const wasTapped = stroke === this.#instant &&
      now - keys.at(-1)!.since < (outcome.holding!.holdMs ?? Infinity);
    if (wasTapped) this.#outlets.keyboard.markModifierUsed();
    this.#finish(stroke);
    if (wasTapped) this.decide(stroke, "press");
  }

  /** One of the stroke's keys repeats. */
  repeat({ rule, keys, kind }: Stroke): void {
    if (kind === "press" && rule.outcome.repeat) {
      this.tap(rule, keys.at(-1)!, rule.outcome.repeat, 1);
    }
  }

  /** Fires an action of `rule` that is not held. */
  tap(
    rule: KeymapEntry,
    key: Key,
    { action, modifies }: Target,
    amount: number,
    follows?: string,
  ): void {
    const { keyboard, oneShots, sink } = this.#outlets;
    keyboard.markModifierUsed();
    sink.tap(action, amount, { ...causeOf(rule, key), follows });
    if (!modifies) oneShots.use();
  }

  /** Decides the strokes whose deadline is `time` or earlier. */
  expire(time: number): void {
    for (const stroke of this.#undecided) {
      if (this.deadlineOf(stroke) > time) continue;
      this.decide(stroke, stroke.down && stroke.rule.outcome.hold ? "hold" : "press");
    }
  }

  /** Decides the strokes that another input depends on, or must not overtake. */
  interrupt(code: string, device: string): void {
    this.#instant = undefined;
    for (const stroke of this.#undecided) {
      const { keys, down, rule: { outcome } } = stroke;
      if (isPatient(stroke)) this.decide(stroke, "press");
      else if (down && outcome.holding?.rule === "eager") this.decide(stroke, "hold");
      else if (keys.at(-1)!.device !== device) continue;
      else if (down ? outcome.press || keys[0].passes : !keys.some((key) => key.code === code)) {
        this.decide(stroke, "press");
      }
    }
  }

  /** Ends a stroke without firing anything new, but for the release that a press is owed. */
  cancel(stroke: Stroke): void {
    for (const key of stroke.keys) key.use = "free";
    if (stroke.release) this.#finish(stroke);
  }

  /** Drops the undecided strokes that have such a key. */
  drop(concerned: (key: Key) => boolean): void {
    this.#undecided = this.#undecided.filter(({ keys }) => !keys.some(concerned));
    this.#putOff = this.#putOff.filter((key) => !concerned(key));
  }

  /** When time alone decides `stroke`. */
  deadlineOf({ keys, down, rule: { outcome: { holding } } }: Stroke): number {
    const { holdMs, doubleMs } = this.#timing;
    return keys.at(-1)!.since + (down && holding ? holding.holdMs ?? holdMs : doubleMs);
  }

  /** Settles what `stroke` is, and acts on it. */
  decide(stroke: Stroke, kind: NonNullable<Stroke["kind"]>): void {
    const { outcome } = stroke.rule;
    const target = outcome[kind];
    this.#forget(stroke);
    stroke.kind = kind;
    stroke.release = undefined;
    if (target) this.#press(stroke, target);
    else if (!outcome.release && !outcome.repeat) {
      // Only its hold or its double is bound, so a plain press is the keys' own.
      for (const key of stroke.keys.toSorted((a, b) => a.since - b.since)) this.#through.press(key);
    }
    if (!stroke.down) this.#finish(stroke);
    while (this.#putOff.length > 0 && this.#undecided.length === 0) {
      this.#through.press(this.#putOff.shift()!);
    }
  }

  #sinceTyping({ device, since }: Key): number {
    const { typed } = this.#through;
    return typed?.device === device ? since - typed.since : Infinity;
  }

  #followsTyping({ keys: [key], rule: { outcome: { holding } } }: Stroke): boolean {
    const typingMs = holding?.typingMs ?? (holding?.rule === "roll" ? this.#timing.typingMs : 0);
    return typingMs > 0 && this.#sinceTyping(key) < typingMs;
  }

  /** After a mere hesitation, one quick key inside another is still likely to be typing. */
  #nestsFrom({ outcome: { holding } }: KeymapEntry, key: Key): number {
    if (holding?.rule !== "roll") return Infinity;
    const { typingMs, holdMs } = this.#timing;
    const hesitated = holding.typingMs === undefined && this.#sinceTyping(key) < 2 * typingMs;
    return hesitated ? key.since + (holding.holdMs ?? holdMs) * 0.6 : -Infinity;
  }

  #press(stroke: Stroke, { action, modifies, types }: Target): void {
    const { keyboard, oneShots, sink } = this.#outlets;
    const { keys, rule } = stroke;
    const key = keys.at(-1)!;
    keyboard.markModifierUsed();
    for (const other of keys) {
      // Other programs do not see a modifier that is mapped away, and nor do bindings.
      if (!other.hold || !other.passes || !modifies && !types) continue;
      keyboard.drop(other.hold);
      other.hold = undefined;
    }
    const taken = modifies ? key.holds.filter((hold) => hold.shown && isTaken(hold, rule)) : [];
    const unmute = taken.length > 0 ? keyboard.mute(taken) : undefined;
    const release = sink.press(action, causeOf(rule, key));
    stroke.release = unmute ? () => (release(), unmute()) : release;
    if (modifies) return;
    if (types && (rule.layer === ANY || rule.layer === DEFAULT_LAYER)) this.#through.noteTyped(key);
    oneShots.use();
  }

  #finish({ release, kind, keys, rule }: Stroke): void {
    const { outcome } = rule;
    release?.();
    if (kind !== "press" || !outcome.release) return;
    this.tap(rule, keys.at(-1)!, outcome.release, 1, outcome.press?.action);
  }

  #forget(stroke: Stroke): void {
    if (this.#undecided.length === 0) return;
    this.#undecided = this.#undecided.filter((other) => other !== stroke);
  }
}

function isPatient({ down, rule: { outcome: { holding } } }: Stroke): boolean {
  return down && (holding?.rule === "roll" || holding?.rule === "time");
}

function isTaken({ bits }: HeldModifier, rule: KeymapEntry): boolean {
  return (bits & rule.modifiers) !== 0;
}

/** A binding's own modifiers, and those that come with its layer, would alter what it sends. */
function causeOf(rule: KeymapEntry, { device, text, holds }: Key): Cause {
  if (holds.length === 0) return { device, text, holds };
  const layers = rule.layer.split("+");
  const stays = (hold: HeldModifier): boolean =>
    !isTaken(hold, rule) && !hold.layers.some((layer) => layers.includes(layer));
  return { device, text, holds: holds.filter(stays) };
}

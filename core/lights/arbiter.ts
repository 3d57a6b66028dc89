import type { Bus } from "../bus/bus.ts";
import type { State } from "../store/state.ts";
import { elapsedTime, expireAt } from "../util/expiry.ts";
import { Problem, quote } from "../util/problem.ts";
import { didYouMean } from "../util/suggest.ts";
import { type Addressee, ClaimValues, type RowPattern } from "./claim.ts";
import {
  type Cover,
  fit,
  type Light,
  type LightKind,
  type LightState,
  type LightValue,
  sameState,
} from "./light.ts";

/** Options of a claim on lights. */
export interface ClaimOptions {
  /** The highest priority shows, and among equals the latest claim. Defaults to 0. */
  priority?: number;
  /** Release the layer after this long, counting any time that the machine sleeps. */
  ttlMs?: number;
}

/** One plugin's wishes for some lights. Disposing it shows whatever lies beneath. */
export interface LightClaim extends Disposable {
  /** Asks for `value` on a light, given by id or by bare name, present or yet to be plugged in. */
  set(light: string, value: LightValue): void;
  /** Sets several lights at once. On a device that lacks some, the pattern is fitted to the rest. */
  setRow(lights: readonly string[], pattern: RowPattern): void;
  /** Lets go of one light and keeps the rest. */
  unset(light: string): void;
}

/** Another name for {@linkcode LightClaim}, which existing plugins may use. */
export type Layer = LightClaim;

/** A light as its driver describes it. */
export interface LightDriver {
  /** Defaults to `binary`. */
  kind?: LightKind;
  /** What the light shows now, unclaimed. Defaults to off. */
  base?: LightValue;
  /** What lighting it does besides. With this, only its id reaches it, and no bare name. */
  caution?: string;
  /** Makes the device show `state`. Called only for changes, on the path of a key: be quick. */
  write(state: LightState): void;
  /** Told before the first write of a claim, and after the write that restores the base. */
  onClaimed?(claimed: boolean): void;
}

/** A driver's handle on one of its lights. Disposing it restores the base and removes the light. */
export interface LightPort extends Disposable {
  /** What the light shows when nobody claims it. */
  readonly base: LightState;
  /** What it should be showing. */
  readonly shown: LightState;
  /** Whether a layer covers it. */
  readonly claimed: boolean;
  /** Reports the real lock state. If the light is unclaimed, a change is written to it. */
  setBase(value: LightValue): void;
}

/** What the user can say of a light. */
export type Mark = "excluded" | "missing";

/** In the order of choice. Num Lock's is last, as some keyboards act on it. */
const STAND_INS = ["scroll", "caps", "num"];

interface Slot extends Addressee {
  device: string;
  ownName: string;
  kind: LightKind;
  driver: LightDriver;
  base: LightState;
  shown: LightState;
  owner: string | null;
  marks: Record<Mark, boolean>;
}

/** Decides what each light shows: its top layer, or its base state when no layer covers it. */
export class Arbiter {
  #bus: Bus;
  #onError: (error: unknown, light: string) => void;
  #marks: Record<Mark, State> | undefined;
  #slots = new Map<string, Slot>();
  /** The slots that each bare name may reach. */
  #namesakes = new Map<string, Set<Slot>>();
  /** Top first. */
  #claims: ClaimValues[] = [];

  /** `onError` hears of a driver that threw. `marks` keep what the user says of lights. */
  constructor(
    bus: Bus,
    onError: (error: unknown, light: string) => void,
    marks?: Record<Mark, State>,
  ) {
    this.#bus = bus;
    this.#onError = onError;
    this.#marks = marks;
  }

  /** Every light. */
  list(): Light[] {
    return [...this.#slots.values()].map(describe);
  }

  /** Where a plugin's layer lies beneath another's. */
  covers(): Cover[] {
    return [...this.#slots.values()].flatMap((slot) => {
      const claims = slot.owner
        ? this.#claims.filter((claim) => claim.valueFor(slot) !== undefined)
        : [];
      const [by, ...beneath] = new Set(claims.map(({ owner }) => owner));
      return beneath.map((owner) => ({ light: slot.id, owner, by }));
    });
  }

  /** How many layers are claimed. */
  get claimCount(): number {
    return this.#claims.length;
  }

  /** One light, or a 404. */
  get(id: string): Light {
    const slot = this.#slots.get(id);
    if (slot) return describe(slot);
    const guess = didYouMean(id, this.#slots.keys());
    throw new Problem(404, `There is no light ${quote(id)}.${guess} See GET /api/lights.`);
  }

  /** Keeps every layer off a light, or says that it does not exist. That outlasts a replug. */
  mark(id: string, marks: Partial<Record<Mark, boolean>>): Light {
    const { owner } = this.get(id);
    const slot = this.#slots.get(id)!;
    for (const mark of ["excluded", "missing"] as const) {
      slot.marks[mark] = marks[mark] ?? slot.marks[mark];
      if (slot.marks[mark]) this.#marks?.[mark].set(id, true);
      else this.#marks?.[mark].delete(id);
    }
    this.#regroup(slot.device);
    if (slot.owner === owner) this.#bus.emit("light.changed", describe(slot));
    return describe(slot);
  }

  /** The ids of the lights that exist and would show a layer that sets `names`. */
  reach(names: readonly string[]): string[] {
    const claim = new ClaimValues("", 0);
    claim.setRow(names, () => true);
    return [...this.#slots.values()]
      .filter((slot) => !slot.marks.excluded && !slot.marks.missing && claim.valueFor(slot))
      .map(({ id }) => id);
  }

  /** Adds an empty layer for `owner`. `onRelease` is called once, on disposal or expiry. */
  claim(
    owner: string,
    { priority = 0, ttlMs }: ClaimOptions = {},
    onRelease?: () => void,
  ): LightClaim {
    const claim = new ClaimValues(owner, priority);
    const beneath = this.#claims.findIndex((other) => other.priority <= priority);
    this.#claims.splice(beneath < 0 ? this.#claims.length : beneath, 0, claim);

    const release = (): void => {
      if (!this.#claims.includes(claim)) return;
      this.#claims = this.#claims.filter((other) => other !== claim);
      expiry?.[Symbol.dispose]();
      for (const light of claim.names) this.#refreshAll(light);
      onRelease?.();
    };
    const expiry = ttlMs === undefined ? undefined : expireAt(elapsedTime() + ttlMs, release);
    return {
      set: (light, value) => {
        claim.set(light, value);
        this.#refreshAll(light);
      },
      setRow: (lights, pattern) => {
        claim.setRow(lights, pattern);
        for (const light of lights) this.#refreshAll(light);
      },
      unset: (light) => {
        if (claim.unset(light)) this.#refreshAll(light);
      },
      [Symbol.dispose]: release,
    };
  }

  /** Adds the light `<device>/<name>`, which at once shows any layer that names it. */
  attach(device: string, name: string, driver: LightDriver): LightPort {
    const id = `${device}/${name}`;
    if (this.#slots.has(id)) throw new Error(`Cannot add the light "${id}" twice`);
    const kind = driver.kind ?? "binary";
    const base = fit(driver.base ?? false, kind);
    const isMarked = (mark: Mark): boolean => this.#marks?.[mark].get(id) === true;
    const slot: Slot = {
      id,
      name: driver.caution ? undefined : name,
      missing: [],
      existing: [],
      standsIn: false,
      device,
      ownName: name,
      kind,
      driver,
      base,
      shown: base,
      owner: null,
      marks: { excluded: isMarked("excluded"), missing: isMarked("missing") },
    };
    this.#slots.set(id, slot);
    this.#namesakes.getOrInsertComputed(name, () => new Set()).add(slot);
    this.#regroup(device);

    const attached = (): boolean => this.#slots.get(id) === slot;
    return {
      get base(): LightState {
        return slot.base;
      },
      get shown(): LightState {
        return slot.shown;
      },
      get claimed(): boolean {
        return slot.owner !== null;
      },
      setBase: (value) => {
        slot.base = fit(value, kind);
        if (attached()) this.#refresh(slot);
      },
      [Symbol.dispose]: () => {
        if (!attached()) return;
        this.#slots.delete(id);
        for (const namesakes of this.#namesakes.values()) namesakes.delete(slot);
        this.#show(slot, slot.base, null);
      },
    };
  }

  /** Tells the lights of one device which of them are missing, and which stands in for those. */
  #regroup(device: string): void {
    const slots = [...this.#slots.values()].filter((slot) => slot.device === device);
    const missing = slots.filter(({ marks }) => marks.missing).map(({ ownName }) => ownName);
    const existing = slots.map(({ ownName }) => ownName).filter((name) => !missing.includes(name));
    const usable = slots.filter(({ marks }) => !marks.missing && !marks.excluded);
    const standIn = STAND_INS.find((name) => usable.some((slot) => slot.name === name));
    for (const slot of slots) {
      Object.assign(slot, { missing, existing, standsIn: slot.ownName === standIn });
    }
    for (const slot of slots) {
      for (const name of slot.standsIn ? missing : []) this.#namesakes.get(name)!.add(slot);
      this.#refresh(slot);
    }
  }

  #refreshAll(light: string): void {
    const exact = this.#slots.get(light);
    if (exact) this.#refresh(exact);
    else for (const slot of this.#namesakes.get(light) ?? []) this.#refresh(slot);
  }

  #refresh(slot: Slot): void {
    for (const claim of slot.marks.excluded ? [] : this.#claims) {
      const value = claim.valueFor(slot);
      if (value !== undefined) return this.#show(slot, fit(value, slot.kind), claim.owner);
    }
    this.#show(slot, slot.base, null);
  }

  #show(slot: Slot, state: LightState, owner: string | null): void {
    const changed = !sameState(slot.shown, state);
    const previousOwner = slot.owner;
    if (!changed && owner === previousOwner) return;
    slot.shown = state;
    slot.owner = owner;
    try {
      if (previousOwner === null && owner !== null) slot.driver.onClaimed?.(true);
      if (changed) slot.driver.write(state);
      if (previousOwner !== null && owner === null) slot.driver.onClaimed?.(false);
    } catch (error) {
      this.#onError(error, slot.id);
    }
    this.#bus.emit("light.changed", describe(slot));
  }
}

function describe({ id, shown, owner, marks, driver }: Slot): Light {
  const light: Light = { id, ...shown, owner };
  if (marks.excluded) light.excluded = true;
  if (marks.missing) light.missing = true;
  if (driver.caution) light.caution = driver.caution;
  return light;
}

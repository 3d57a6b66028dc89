import type { Bus } from "../bus/bus.ts";
import type { State } from "../store/state.ts";
import { elapsedTime, expireAt } from "../util/expiry.ts";
import { Problem, quote } from "../util/problem.ts";
import { didYouMean } from "../util/suggest.ts";
import {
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
export interface Layer extends Disposable {
  /** Asks for `value` on a light, given by id or by bare name, present or yet to be plugged in. */
  set(light: string, value: LightValue): void;
  /** Lets go of one light and keeps the rest. */
  unset(light: string): void;
}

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

interface Claim {
  owner: string;
  priority: number;
  values: Map<string, LightValue>;
}

interface Slot {
  id: string;
  name: string;
  kind: LightKind;
  driver: LightDriver;
  base: LightState;
  shown: LightState;
  owner: string | null;
  excluded: boolean;
}

/** Decides what each light shows: its top layer, or its base state when no layer covers it. */
export class Arbiter {
  #bus: Bus;
  #onError: (error: unknown, light: string) => void;
  #exclusions: State | undefined;
  #slots = new Map<string, Slot>();
  /** The slots that each bare name stands for. */
  #namesakes = new Map<string, Set<Slot>>();
  /** Top first. */
  #claims: Claim[] = [];

  /** `onError` hears of a driver that threw. `exclusions` keeps which lights are excluded. */
  constructor(bus: Bus, onError: (error: unknown, light: string) => void, exclusions?: State) {
    this.#bus = bus;
    this.#onError = onError;
    this.#exclusions = exclusions;
  }

  /** Every light. */
  list(): Light[] {
    return [...this.#slots.values()].map(describe);
  }

  /** How many layers are claimed. */
  get claimCount(): number {
    return this.#claims.length;
  }

  /** Keeps every layer off a light, or lets them on again. The choice outlasts a replug. */
  exclude(id: string, excluded: boolean): Light {
    const slot = this.#slots.get(id);
    if (!slot) {
      const guess = didYouMean(id, this.#slots.keys());
      throw new Problem(404, `There is no light ${quote(id)}.${guess} See GET /api/lights.`);
    }
    if (excluded) this.#exclusions?.set(id, true);
    else this.#exclusions?.delete(id);
    const { owner } = slot;
    slot.excluded = excluded;
    this.#refresh(slot);
    if (slot.owner === owner) this.#bus.emit("light.changed", describe(slot));
    return describe(slot);
  }

  /** Adds an empty layer for `owner`. `onRelease` is called once, on disposal or expiry. */
  claim(owner: string, { priority = 0, ttlMs }: ClaimOptions = {}, onRelease?: () => void): Layer {
    const claim: Claim = { owner, priority, values: new Map() };
    const beneath = this.#claims.findIndex((other) => other.priority <= priority);
    this.#claims.splice(beneath < 0 ? this.#claims.length : beneath, 0, claim);

    const release = (): void => {
      if (!this.#claims.includes(claim)) return;
      this.#claims = this.#claims.filter((other) => other !== claim);
      expiry?.[Symbol.dispose]();
      for (const light of claim.values.keys()) this.#refreshAll(light);
      onRelease?.();
    };
    const expiry = ttlMs === undefined ? undefined : expireAt(elapsedTime() + ttlMs, release);
    return {
      set: (light, value) => {
        claim.values.set(light, value);
        this.#refreshAll(light);
      },
      unset: (light) => {
        if (claim.values.delete(light)) this.#refreshAll(light);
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
    const excluded = this.#exclusions?.get(id) === true;
    const slot: Slot = { id, name, kind, driver, base, shown: base, owner: null, excluded };
    const namesakes = this.#namesakes.getOrInsertComputed(name, () => new Set());
    this.#slots.set(id, slot);
    namesakes.add(slot);
    this.#refresh(slot);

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
        namesakes.delete(slot);
        this.#show(slot, slot.base, null);
      },
    };
  }

  #refreshAll(light: string): void {
    const exact = this.#slots.get(light);
    if (exact) this.#refresh(exact);
    else for (const slot of this.#namesakes.get(light) ?? []) this.#refresh(slot);
  }

  #refresh(slot: Slot): void {
    for (const { owner, values } of slot.excluded ? [] : this.#claims) {
      const value = values.get(slot.id) ??
        (slot.driver.caution ? undefined : values.get(slot.name));
      if (value !== undefined) return this.#show(slot, fit(value, slot.kind), owner);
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

function describe({ id, shown, owner, excluded, driver }: Slot): Light {
  const light: Light = { id, ...shown, owner };
  if (excluded) light.excluded = true;
  if (driver.caution) light.caution = driver.caution;
  return light;
}

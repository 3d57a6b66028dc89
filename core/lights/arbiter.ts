import type { Bus } from "../bus/bus.ts";
import type { State } from "../store/state.ts";
import { elapsedTime, expireAt } from "../util/expiry.ts";
import { Problem, quote } from "../util/problem.ts";
import { didYouMean } from "../util/suggest.ts";
import { type ClaimTarget, ClaimValues, type RowPattern } from "./claim.ts";
import {
  type Cover,
  type Light,
  type LightKind,
  type LightState,
  type LightValue,
  sameState,
  toLightState,
} from "./light.ts";

/** Options of a claim on lights. */
export interface ClaimOptions {
  /** The highest priority shows, and among equals the latest claim. Defaults to 0. */
  priority?: number;
  /** Release the claim after this long, including any time during which the machine sleeps. */
  ttlMs?: number;
}

/**
 * A plugin's request to show values on some lights. Once it is disposed, each light shows the next
 * claim or its base state.
 */
export interface LightClaim extends Disposable {
  /**
   * Sets a light, given by its id or by a name such as `scroll`. The light may be plugged in later.
   */
  set(light: string, value: LightValue): void;
  /** Sets several lights at once. On a device that lacks some, the pattern is fitted to the rest. */
  setRow(lights: readonly string[], pattern: RowPattern): void;
  /** Removes one light from the claim. */
  unset(light: string): void;
}

/** Another name for {@linkcode LightClaim}, which existing plugins may use. */
export type Layer = LightClaim;

/** A light as its driver describes it. */
export interface LightDriver {
  /** Defaults to `binary`. */
  kind?: LightKind;
  /** The base state, which the light shows while it is unclaimed. Defaults to off. */
  base?: LightValue;
  /**
   * A side effect of lighting this light. If there is one, a claim must use the light's id, and not
   * just its name.
   */
  caution?: string;
  /**
   * Makes the device show `state`. It is called only for changes, and may be called while a key is
   * being handled, so it must be quick.
   */
  write(state: LightState): void;
  /** Called before the first write of a claim, and after the write that restores the base state. */
  onClaimed?(claimed: boolean): void;
}

/** A driver's handle on one of its lights. Disposing it restores the base and removes the light. */
export interface LightPort extends Disposable {
  /** The state that the light shows while it is unclaimed. */
  readonly base: LightState;
  /** The state that the light should be showing now. */
  readonly shown: LightState;
  /** Whether any claim sets this light. */
  readonly claimed: boolean;
  /** Reports the real lock state. If the light is unclaimed, a change is written to it. */
  setBase(value: LightValue): void;
}

/** How the user can mark a light: plugins may not use it, or it does not physically exist. */
export type Mark = "excluded" | "missing";

/**
 * The lights that can stand in for a missing one, best first. Num Lock is last, because some
 * keyboards change what they type while it is lit.
 */
const SUBSTITUTES = ["scroll", "caps", "num"];

interface AttachedLight extends ClaimTarget {
  device: string;
  ownName: string;
  kind: LightKind;
  driver: LightDriver;
  base: LightState;
  shown: LightState;
  owner: string | null;
  marks: Record<Mark, boolean>;
}

/** Decides what each light shows: the claim with the highest priority, or else its base state. */
export class Arbiter {
  #bus: Bus;
  #onError: (error: unknown, light: string) => void;
  #marks: Record<Mark, State> | undefined;
  #lights = new Map<string, AttachedLight>();
  /** The lights that a name such as `scroll` may apply to, including substitutes. */
  #byName = new Map<string, Set<AttachedLight>>();
  /** The claims, the highest priority first. */
  #claims: ClaimValues[] = [];

  /** `onError` is called when a driver throws. `marks` stores the user's marks on lights. */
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
    return [...this.#lights.values()].map(describe);
  }

  /** Lists each light on which one plugin's claim hides another's. */
  covers(): Cover[] {
    return [...this.#lights.values()].flatMap((light) => {
      const claims = light.owner
        ? this.#claims.filter((claim) => claim.valueFor(light) !== undefined)
        : [];
      const [by, ...beneath] = new Set(claims.map(({ owner }) => owner));
      return beneath.map((owner) => ({ light: light.id, owner, by }));
    });
  }

  /** The number of claims. */
  get claimCount(): number {
    return this.#claims.length;
  }

  /** Returns one light, or throws a 404. */
  get(id: string): Light {
    const light = this.#lights.get(id);
    if (light) return describe(light);
    const guess = didYouMean(id, this.#lights.keys());
    throw new Problem(404, {
      code: "light-not-found",
      cause: `There is no light ${quote(id)}.${guess}`,
      fix: "See GET /api/lights.",
    });
  }

  /** Marks a light as excluded or missing. The marks survive a replug and a restart. */
  mark(id: string, marks: Partial<Record<Mark, boolean>>): Light {
    const { owner } = this.get(id);
    const light = this.#lights.get(id)!;
    for (const mark of ["excluded", "missing"] as const) {
      light.marks[mark] = marks[mark] ?? light.marks[mark];
      if (light.marks[mark]) this.#marks?.[mark].set(id, true);
      else this.#marks?.[mark].delete(id);
    }
    this.#updateSubstitutes(light.device);
    if (light.owner === owner) this.#bus.emit("light.changed", describe(light));
    return describe(light);
  }

  /** Returns the ids of the lights that would show a claim on `names`. */
  reach(names: readonly string[]): string[] {
    const claim = new ClaimValues("", 0);
    claim.setRow(names, () => true);
    return [...this.#lights.values()]
      .filter((light) => !light.marks.excluded && !light.marks.missing && claim.valueFor(light))
      .map(({ id }) => id);
  }

  /**
   * Creates an empty claim for `owner`. `onRelease` is called once, when the claim is disposed or
   * expires.
   */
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
      for (const light of claim.names) this.#refreshByName(light);
      onRelease?.();
    };
    const expiry = ttlMs === undefined ? undefined : expireAt(elapsedTime() + ttlMs, release);
    return {
      set: (light, value) => {
        claim.set(light, value);
        this.#refreshByName(light);
      },
      setRow: (lights, pattern) => {
        claim.setRow(lights, pattern);
        for (const light of lights) this.#refreshByName(light);
      },
      unset: (light) => {
        if (claim.unset(light)) this.#refreshByName(light);
      },
      [Symbol.dispose]: release,
    };
  }

  /** Adds the light `<device>/<name>`. It immediately shows any claim that applies to it. */
  attach(device: string, name: string, driver: LightDriver): LightPort {
    const id = `${device}/${name}`;
    if (this.#lights.has(id)) throw new Error(`Cannot add the light "${id}" twice`);
    const kind = driver.kind ?? "binary";
    const base = toLightState(driver.base ?? false, kind);
    const isMarked = (mark: Mark): boolean => this.#marks?.[mark].get(id) === true;
    const light: AttachedLight = {
      id,
      name: driver.caution ? undefined : name,
      missing: [],
      existing: [],
      isSubstitute: false,
      device,
      ownName: name,
      kind,
      driver,
      base,
      shown: base,
      owner: null,
      marks: { excluded: isMarked("excluded"), missing: isMarked("missing") },
    };
    this.#lights.set(id, light);
    this.#byName.getOrInsertComputed(name, () => new Set()).add(light);
    this.#updateSubstitutes(device);

    const attached = (): boolean => this.#lights.get(id) === light;
    return {
      get base(): LightState {
        return light.base;
      },
      get shown(): LightState {
        return light.shown;
      },
      get claimed(): boolean {
        return light.owner !== null;
      },
      setBase: (value) => {
        light.base = toLightState(value, kind);
        if (attached()) this.#refresh(light);
      },
      [Symbol.dispose]: () => {
        if (!attached()) return;
        this.#lights.delete(id);
        for (const sameName of this.#byName.values()) sameName.delete(light);
        this.#show(light, light.base, null);
      },
    };
  }

  /** Works out which lights of a device are missing, and which light is their substitute. */
  #updateSubstitutes(device: string): void {
    const siblings = [...this.#lights.values()].filter((light) => light.device === device);
    const missing = siblings.filter(({ marks }) => marks.missing).map(({ ownName }) => ownName);
    const existing = siblings.map(({ ownName }) => ownName).filter((name) =>
      !missing.includes(name)
    );
    const usable = siblings.filter(({ marks }) => !marks.missing && !marks.excluded);
    const substitute = SUBSTITUTES.find((name) => usable.some((light) => light.name === name));
    for (const light of siblings) {
      Object.assign(light, { missing, existing, isSubstitute: light.ownName === substitute });
    }
    for (const light of siblings) {
      for (const name of light.isSubstitute ? missing : []) this.#byName.get(name)!.add(light);
      this.#refresh(light);
    }
  }

  /** Refreshes the light with this id, or else all lights with this name. */
  #refreshByName(idOrName: string): void {
    const exact = this.#lights.get(idOrName);
    if (exact) this.#refresh(exact);
    else for (const light of this.#byName.get(idOrName) ?? []) this.#refresh(light);
  }

  #refresh(light: AttachedLight): void {
    for (const claim of light.marks.excluded ? [] : this.#claims) {
      const value = claim.valueFor(light);
      if (value !== undefined) {
        return this.#show(light, toLightState(value, light.kind), claim.owner);
      }
    }
    this.#show(light, light.base, null);
  }

  #show(light: AttachedLight, state: LightState, owner: string | null): void {
    const changed = !sameState(light.shown, state);
    const previousOwner = light.owner;
    if (!changed && owner === previousOwner) return;
    light.shown = state;
    light.owner = owner;
    try {
      if (previousOwner === null && owner !== null) light.driver.onClaimed?.(true);
      if (changed) light.driver.write(state);
      if (previousOwner !== null && owner === null) light.driver.onClaimed?.(false);
    } catch (error) {
      this.#onError(error, light.id);
    }
    this.#bus.emit("light.changed", describe(light));
  }
}

function describe({ id, shown, owner, marks, driver }: AttachedLight): Light {
  const status: Light = { id, ...shown, owner };
  if (marks.excluded) status.excluded = true;
  if (marks.missing) status.missing = true;
  if (driver.caution) status.caution = driver.caution;
  return status;
}

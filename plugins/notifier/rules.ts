import { type BusEvent, messageOf, type PluginContext } from "../../core/mod.ts";
import { fieldOf, PlaceholderFiller } from "./placeholders.ts";
import type { Config, Rule } from "./schema.ts";
import type { SignalStack } from "./signal_stack.ts";

/** Matches the keys that `defaultKeyOf` returns. */
const DEFAULT_KEY = /^rule:[\da-z]+$/;
// The constants of the 32-bit FNV-1a hash.
const FNV_OFFSET_BASIS = 0x811c9dc5;
const FNV_PRIME = 0x01000193;

/** Shows and cancels signals when the events of the config's rules happen, until disposed. */
export function startRules(ctx: PluginContext<Config>, signals: SignalStack): Disposable {
  const { rules } = ctx.config;
  const resources = new DisposableStack();
  // The notice is about the rule that failed last, and is removed when that rule next succeeds.
  let failingRule: Rule | undefined;
  resources.defer(() => ctx.notice(undefined));

  for (const [index, rule] of rules.entries()) {
    const isOwnEvent = createOwnEventFilter(ctx.id);
    const defaultKey = defaultKeyOf(rule);
    const showError = (message: string): void => {
      failingRule = rule;
      ctx.notice(`Rule ${index + 1} ${message}`);
    };

    resources.use(ctx.on(rule.on, (event) => {
      if (isOwnEvent(event)) return;
      // Anyone with a read token can list the signals, so a rule must not see the keys pressed on a
      // private device.
      const { payload } = ctx.makePublic(event);
      if (!matchesConditions(rule, payload)) return;
      const filler = new PlaceholderFiller(payload);
      try {
        if (rule.signal) {
          const signal = filler.signal(rule.signal);
          signals.show({ ...signal, key: signal.key ?? defaultKey }, originOf(event));
        }
        if (rule.cancel !== undefined) cancelByName(filler.text(rule.cancel), rules, signals);
        if (filler.error) {
          showError(`could not fill in a placeholder: ${filler.error}`);
        } else if (failingRule === rule) {
          failingRule = undefined;
          ctx.notice(undefined);
        }
      } catch (error) {
        showError(`could not show its signal: ${messageOf(error)}`);
      }
    }));
  }
  return resources;
}

/**
 * Cancels a signal, and returns whether there was one. `name` is the signal's id or key, or a
 * name such as `rule-2`, which means the default key of the second rule.
 */
export function cancelByName(name: string, rules: Rule[], signals: SignalStack): boolean {
  if (signals.cancel(name)) return true;
  const ruleNumber = /^rule-(\d+)$/.exec(name)?.[1];
  if (ruleNumber === undefined) return false;
  const rule = rules[Number(ruleNumber) - 1];
  return rule !== undefined && signals.cancel(defaultKeyOf(rule));
}

/** Cancels each signal that has the default key of a rule that has been removed or edited. */
export function cancelSignalsOfRemovedRules(rules: Rule[], signals: SignalStack): void {
  const currentKeys = new Set(rules.map(defaultKeyOf));
  for (const { key = "" } of signals.list()) {
    if (DEFAULT_KEY.test(key) && !currentKeys.has(key)) signals.cancel(key);
  }
}

/** Whether the payload has every value in the rule's `where`. A missing field counts as null. */
function matchesConditions({ where = {} }: Rule, payload: unknown): boolean {
  return Object.entries(where).every(([path, value]) => (fieldOf(payload, path) ?? null) === value);
}

/**
 * Returns the MQTT node that a `signal.*` event came from. The event's source has the form
 * `<plugin>:<node>`.
 */
function originOf({ type, source }: BusEvent): string | undefined {
  return type.startsWith("signal.") ? source.split(":").at(-1) : undefined;
}

/**
 * Returns the key for a rule's signal if the rule sets none. It is a hash of the rule, so it stays
 * the same when other rules are added or removed.
 */
function defaultKeyOf(rule: Rule): string {
  let hash = FNV_OFFSET_BASIS;
  for (const character of JSON.stringify(rule)) {
    hash = Math.imul(hash ^ character.codePointAt(0)!, FNV_PRIME);
  }
  const unsignedHash = hash >>> 0;
  return `rule:${unsignedHash.toString(36)}`;
}

/**
 * Returns a function that tells whether a notifier caused an event. Rules ignore such events,
 * because a rule that reacted to its own signal would loop forever.
 */
function createOwnEventFilter(notifierId: string): (event: BusEvent) => boolean {
  const ownedLights = new Set<unknown>();
  return ({ type, source, payload }) => {
    if (type === "plugin.changed") return fieldOf(payload, "id") === notifierId;
    // A signal with an origin is a copy that a rule has made, here or on another node.
    if (type.startsWith("signal.") && fieldOf(payload, "origin") !== undefined) return true;
    if (type !== "light.changed") return source === notifierId;

    const light = fieldOf(payload, "id");
    if (fieldOf(payload, "owner") === notifierId) {
      ownedLights.add(light);
      return true;
    }
    // When a signal ends, its light changes once more, and already has its next owner.
    const wasOwned = ownedLights.delete(light);
    return wasOwned;
  };
}

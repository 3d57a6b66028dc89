import { type BusEvent, messageOf, type PluginContext } from "../../core/mod.ts";
import type { Board } from "./board.ts";
import { fieldOf, Filler } from "./fill.ts";
import type { Config, Rule } from "./schema.ts";

const DEFAULT_KEY = /^rule:[\da-z]+$/;

/** Shows and cancels signals as the rules' events happen, until disposed. */
export function followRules(ctx: PluginContext<Config>, board: Board): Disposable {
  const { rules } = ctx.config;
  const held = new DisposableStack();
  let failing: Rule | undefined;
  held.defer(() => ctx.notice(undefined));
  rules.forEach((rule, index) => {
    const isOwn = ownEvents(ctx.id);
    const key = keyOf(rule);
    const complain = (complaint: string): void => {
      failing = rule;
      ctx.notice(`Rule ${index + 1} ${complaint}`);
    };
    held.use(ctx.on(rule.on, (event) => {
      if (isOwn(event)) return;
      // Signals can be read by anyone who can read, so a rule must not see a private key.
      const { payload } = ctx.makePublic(event);
      const where = Object.entries(rule.where ?? {});
      if (!where.every(([path, value]) => (fieldOf(payload, path) ?? null) === value)) return;
      const origin = event.type.startsWith("signal.") ? event.source.split(":").at(-1) : undefined;
      const fill = new Filler(payload);
      try {
        const signal = rule.signal && fill.signal(rule.signal);
        if (signal) board.show({ ...signal, key: signal.key ?? key }, origin);
        if (rule.cancel !== undefined) cancel(fill.text(rule.cancel), rules, board);
        if (fill.fault) complain(`left braces as they are: ${fill.fault}`);
        else if (failing === rule) ctx.notice(failing = undefined);
      } catch (error) {
        complain(`could not show its signal: ${messageOf(error)}`);
      }
    }));
  });
  return held;
}

/** Cancels a signal by its id or key, or by `rule-2` that of the second rule. Tells if it did. */
export function cancel(name: string, rules: Rule[], board: Board): boolean {
  const rule = rules[Number(/^rule-(\d+)$/.exec(name)?.[1]) - 1];
  return board.cancel(name) || rule !== undefined && board.cancel(keyOf(rule));
}

/** Cancels the signals that have the default key of a rule which is no longer there. */
export function cancelOrphans(rules: Rule[], board: Board): void {
  const keys = new Set(rules.map(keyOf));
  for (const { key = "" } of board.list()) {
    if (DEFAULT_KEY.test(key) && !keys.has(key)) board.cancel(key);
  }
}

/** It follows from what the rule says, so it stays the same when other rules come and go. */
function keyOf(rule: Rule): string {
  let hash = 0x811c9dc5;
  for (const character of JSON.stringify(rule)) {
    hash = Math.imul(hash ^ character.codePointAt(0)!, 0x01000193);
  }
  return `rule:${(hash >>> 0).toString(36)}`;
}

/** Makes the test for events that a notifier caused, on which a rule would feed for ever. */
function ownEvents(id: string): (event: BusEvent) => boolean {
  const taken = new Set<unknown>();
  return ({ type, source, payload }) => {
    if (type === "plugin.changed") return fieldOf(payload, "id") === id;
    if (type.startsWith("signal.") && fieldOf(payload, "origin") !== undefined) return true;
    if (type !== "light.changed") return source === id;
    const light = fieldOf(payload, "id");
    if (fieldOf(payload, "owner") !== id) return taken.delete(light);
    taken.add(light);
    return true;
  };
}

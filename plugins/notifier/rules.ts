import { type BusEvent, messageOf, type PluginContext, quote, validate } from "../../core/mod.ts";
import type { Board } from "./board.ts";
import { type Config, PLACEHOLDER, type Rule, signalRequest } from "./schema.ts";

/** Shows and cancels signals as the rules' events happen, until disposed. */
export function followRules(ctx: PluginContext<Config>, board: Board): Disposable {
  const held = new DisposableStack();
  let failing: Rule | undefined;
  held.defer(() => ctx.notice(undefined));
  ctx.config.rules.forEach((rule, index) => {
    const isOwn = ownEvents(ctx.id);
    held.use(ctx.on(rule.on, (event) => {
      if (isOwn(event)) return;
      // Signals can be read by anyone who can read, so a rule must not see a private key.
      const { payload } = ctx.makePublic(event);
      const where = Object.entries(rule.where ?? {});
      if (!where.every(([path, value]) => (fieldOf(payload, path) ?? null) === value)) return;
      try {
        apply(rule, keyOf(index), payload, board);
        if (failing === rule) ctx.notice(failing = undefined);
      } catch (error) {
        failing = rule;
        ctx.notice(`Rule ${index + 1} could not show its signal: ${messageOf(error)}`);
      }
    }));
  });
  return held;
}

/** Cancels the signals that are keyed by the place of a rule which is no longer there. */
export function cancelOrphans(before: Rule[], now: Rule[], board: Board): void {
  for (const [index, { on, where }] of before.entries()) {
    const stays =
      JSON.stringify([on, where]) === JSON.stringify([now[index]?.on, now[index]?.where]);
    if (!stays) board.cancel(keyOf(index));
  }
}

function keyOf(index: number): string {
  return `rule-${index + 1}`;
}

function apply({ signal, cancel }: Rule, key: string, payload: unknown, board: Board): void {
  if (signal) {
    const pattern = typeof signal.pattern === "string"
      ? signal.pattern.replace(PLACEHOLDER, (_, path) => textOf(payload, path))
      : signal.pattern;
    board.show(validate(signalRequest, { key, ...signal, pattern }));
  }
  if (cancel !== undefined) board.cancel(cancel);
}

/** Makes the test for events that the notifier caused, on which a rule would feed for ever. */
function ownEvents(id: string): (event: BusEvent) => boolean {
  const taken = new Set<unknown>();
  return ({ type, source, payload }) => {
    if (type === "plugin.changed") return fieldOf(payload, "id") === id;
    if (type !== "light.changed") return source === id;
    const light = fieldOf(payload, "id");
    if (fieldOf(payload, "owner") !== id) return taken.delete(light);
    taken.add(light);
    return true;
  };
}

function textOf(payload: unknown, path: string): string {
  const value = fieldOf(payload, path);
  if (value !== undefined && typeof value !== "object") return String(value);
  throw new Error(`the event has no text or number at ${quote(path)}`);
}

/** The value at a path such as `build.status`. The empty path is the payload itself. */
function fieldOf(payload: unknown, path: string): unknown {
  let value = payload;
  for (const name of path === "" ? [] : path.split(".")) {
    if (typeof value !== "object" || value === null || !Object.hasOwn(value, name)) return;
    value = Reflect.get(value, name);
  }
  return value;
}

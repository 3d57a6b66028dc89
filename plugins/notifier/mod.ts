import { definePlugin, type PluginContext, Problem, quote, VIRTUAL } from "../../core/mod.ts";
import {
  cancelSignal,
  checkSignal,
  listSignals,
  showSignal,
  signalAdded,
  signalRemoved,
} from "./api.ts";
import { rowsOf } from "./player.ts";
import { cancelByName, cancelSignalsOfRemovedRules, startRules } from "./rules.ts";
import { configSchema, type SignalRequest } from "./schema.ts";
import { SignalStack } from "./signal_stack.ts";

/** How many lights a warning suggests. */
const MAX_SUGGESTED_LIGHTS = 10;

export default definePlugin({
  id: "notifier",
  title: "Notifier",
  description: "Shows the state of builds, mail or anything else on the lights.",
  group: "status",
  icon: "bell",
  enabledByDefault: true,
  role: "signals",
  config: configSchema,
  configUrl: import.meta.resolve("./schema.ts"),
  events: [signalAdded, signalRemoved],
  routes: [showSignal, checkSignal, listSignals, cancelSignal],

  start(ctx): void {
    const signals = new SignalStack(ctx);
    cancelSignalsOfRemovedRules(ctx.config.rules, signals);
    let runningRules = startRules(ctx, signals);
    ctx.onConfig(() => {
      runningRules[Symbol.dispose]();
      cancelSignalsOfRemovedRules(ctx.config.rules, signals);
      runningRules = startRules(ctx, signals);
    });

    ctx.serve(showSignal, ({ body }) => ({
      id: signals.show(body),
      warning: warnIfInvisible(ctx, body),
    }));
    // The route's schema does all of the checking.
    ctx.serve(checkSignal, () => {});
    ctx.serve(listSignals, () => signals.list());
    ctx.serve(cancelSignal, ({ params: { id } }) => {
      if (cancelByName(id, ctx.config.rules, signals)) return;
      throw new Problem(404, {
        code: "signal-not-found",
        cause: `There is no signal with the id or key ${quote(id)}. It may have ended.`,
      });
    });
    ctx.actions.add({
      name: "notifier.dismiss",
      title: "Dismiss signals",
      description: "Cancels every signal.",
      icon: "bell",
      run: () => signals.cancelAll(),
    });
  },
});

/** Returns a warning if no physical light would show the signal. */
function warnIfInvisible({ lights }: PluginContext, request: SignalRequest): string | undefined {
  const isPhysical = (id: string): boolean => !id.startsWith(`${VIRTUAL}/`);
  const requested = rowsOf(request).flat();
  if (lights.reach(requested).some(isPhysical)) return undefined;
  const allIds = lights.list().map(({ id }) => id);
  const usable = lights.reach(allIds).filter(isPhysical);
  const fix = usable.length > 0
    ? `These exist: ${usable.slice(0, MAX_SUGGESTED_LIGHTS).join(", ")}.`
    : "See the Devices page, or run blinkbus doctor.";
  return `No physical light shows this signal (${requested.join(", ")}). ${fix}`;
}

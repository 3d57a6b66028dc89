import { definePlugin, type PluginContext, Problem, quote, VIRTUAL } from "../../core/mod.ts";
import {
  cancelSignal,
  checkSignal,
  listSignals,
  showSignal,
  signalAdded,
  signalRemoved,
} from "./api.ts";
import { Board } from "./board.ts";
import { rowsOf } from "./player.ts";
import { cancel, cancelOrphans, followRules } from "./rules.ts";
import { configSchema, type SignalRequest } from "./schema.ts";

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
    const board = new Board(ctx);
    cancelOrphans(ctx.config.rules, board);
    let rules = followRules(ctx, board);
    ctx.onConfig(() => {
      rules[Symbol.dispose]();
      cancelOrphans(ctx.config.rules, board);
      rules = followRules(ctx, board);
    });

    ctx.serve(showSignal, ({ body }) => ({ id: board.show(body), ...warningOn(ctx, body) }));
    ctx.serve(checkSignal, () => {});
    ctx.serve(listSignals, () => board.list());
    ctx.serve(cancelSignal, ({ params: { id } }) => {
      if (cancel(id, ctx.config.rules, board)) return;
      throw new Problem(
        404,
        `There is no signal with the id or key ${quote(id)}. It may have ended.`,
      );
    });
    ctx.actions.add({
      name: "notifier.dismiss",
      title: "Dismiss signals",
      description: "Cancels every signal.",
      icon: "bell",
      run: () => board.cancelAll(),
    });
  },
});

function warningOn({ lights }: PluginContext, request: SignalRequest): { warning?: string } {
  const isPhysical = (id: string): boolean => !id.startsWith(`${VIRTUAL}/`);
  const names = rowsOf(request).flat();
  if (lights.reach(names).some(isPhysical)) return {};
  const others = lights.reach(lights.list().map(({ id }) => id)).filter(isPhysical);
  const fix = others.length > 0
    ? `These exist: ${others.slice(0, 10).join(", ")}.`
    : "See the Devices page, or run blinkbus doctor.";
  return { warning: `No physical light shows this signal (${names.join(", ")}). ${fix}` };
}

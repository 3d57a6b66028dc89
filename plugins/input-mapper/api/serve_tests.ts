import { detailsOf, MASK, messageOf, type PluginContext, Problem } from "../../../core/mod.ts";
import type { Config } from "../config.ts";
import { Firing } from "../actions/firing.ts";
import { obstacleTo } from "../effects/external/programs.ts";
import { requireNoRefusals } from "../effects/values/unsafe_effects.ts";
import type { ActionRunner } from "../actions/action_runner.ts";
import { type Need, type Obstacle, routes } from "./routes.ts";

/** Answers the routes that tell whether an action will work, before it is saved. */
export function serveTests(ctx: PluginContext<Config>, runner: ActionRunner): void {
  ctx.serve(routes.obstacles, ({ body }) => body.needs.flatMap((need) => check(ctx, need) ?? []));

  ctx.serve(routes.test, async ({ body: { name, action } }) => {
    requireNoRefusals(action);
    // A layer that came on would have no key to turn it off.
    const effects = action.do?.filter(({ type }) => type !== "layer") ?? [];
    const hidden = effects.some((effect) =>
      "url" in effect && JSON.stringify([effect.url, effect.headers]).includes(MASK)
    );
    if (hidden) throw new Problem(422, "Its secrets are masked here. Save it, and then test it.");
    const firing = new Firing(name, 1, { device: "", holds: runner.keyboard.holds });
    const run = runner.start(firing, { ...action, do: effects });
    await new Promise<void>((resolve) => run.onEnd(resolve));
    const outcome = run.outcome!;
    const message = outcome.ok ? outcome.message : messageOf(outcome.error);
    return { action: name, ok: outcome.ok, message, time: Date.now() };
  });
}

function check(ctx: PluginContext, need: Need): Obstacle | undefined {
  if (need === "keys") {
    try {
      return void ctx.devices.openOutput()[Symbol.dispose]();
    } catch (error) {
      return { message: messageOf(error), command: detailsOf(error).commands?.[0] };
    }
  }
  const type = need === "launch" ? need : "command";
  const obstacle = obstacleTo(ctx, { type, argv: [], desktop: need === "desktop" });
  if (!obstacle) return;
  const message = `Programs cannot be started yet. ${obstacle.fix}`;
  return { message, command: obstacle.commands?.[0] };
}

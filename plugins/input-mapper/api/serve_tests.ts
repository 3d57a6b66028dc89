import { detailsOf, MASK, messageOf, type PluginContext, Problem } from "../../../core/mod.ts";
import type { ActionRunner } from "../actions/action_runner.ts";
import { Firing } from "../actions/firing.ts";
import type { ActionConfig, Config } from "../config.ts";
import { whyProgramCannotRun } from "../effects/external/programs.ts";
import type { Effect } from "../effects/schema.ts";
import { throwIfUnsafe } from "../effects/values/unsafe_effects.ts";
import { type ActionResult, type Need, type Obstacle, routes } from "./routes.ts";
import type Simulator from "./simulator.ts";

const SIMULATOR_URL = import.meta.resolve("./simulator.ts");

/** Serves the routes with which the user can try an action or a config before saving it. */
export function serveTests(ctx: PluginContext<Config>, runner: ActionRunner): void {
  ctx.serve(
    routes.obstacles,
    ({ body }) => body.needs.flatMap((need) => findObstacle(ctx, need) ?? []),
  );

  ctx.serve(routes.test, ({ body }) => testAction(runner, body.name, body.action));

  ctx.serve(routes.simulate, async ({ bytes }) => {
    const body = await bytes();
    using job = ctx.openJob<Simulator>(SIMULATOR_URL);
    const desktopLayout = ctx.desktop.state().layout;
    const json = await job.call("handleRequest", body, JSON.stringify(ctx.config), desktopLayout);
    return new Response(json, { headers: { "content-type": "application/json" } });
  });
}

/** Runs the effects of an action that has not been saved, and waits until they have ended. */
async function testAction(
  runner: ActionRunner,
  name: string,
  action: ActionConfig,
): Promise<ActionResult> {
  throwIfUnsafe(action);
  // Layer effects are skipped, because there would be no key to turn the layer off again.
  const effects = action.do?.filter(({ type }) => type !== "layer") ?? [];
  if (effects.some(hasMaskedSecret)) {
    throw new Problem(422, {
      code: "test-has-masked-secret",
      cause: "The action cannot be tested, because a webhook's secret is masked.",
      fix: "Save the action, and then test it again.",
    });
  }
  const firing = new Firing(name, 1, {
    device: "",
    heldModifiers: runner.keyboard.activeModifiers,
  });
  const run = runner.start(firing, { ...action, do: effects });
  await new Promise<void>((resolve) => run.onEnd(resolve));
  const outcome = run.outcome!;
  const message = outcome.ok ? outcome.message : messageOf(outcome.error);
  return { action: name, ok: outcome.ok, message, time: Date.now() };
}

function hasMaskedSecret(effect: Effect): boolean {
  return effect.type === "webhook" && JSON.stringify([effect.url, effect.headers]).includes(MASK);
}

function findObstacle(ctx: PluginContext, need: Need): Obstacle | undefined {
  if (need === "keys") return findObstacleToKeys(ctx);
  const type = need === "launch" ? "launch" : "command";
  const error = whyProgramCannotRun(ctx, { type, argv: [], desktop: need === "desktop" });
  if (!error) return undefined;
  return { message: `Programs cannot be started yet. ${error.fix}`, command: error.commands?.[0] };
}

/** Finds out whether keys can be sent, by opening the output and closing it again. */
function findObstacleToKeys(ctx: PluginContext): Obstacle | undefined {
  try {
    ctx.devices.openOutput()[Symbol.dispose]();
    return undefined;
  } catch (error) {
    return { message: messageOf(error), command: detailsOf(error).commands?.[0] };
  }
}

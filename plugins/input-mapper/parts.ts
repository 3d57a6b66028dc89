import type { PluginContext } from "../../core/mod.ts";
import { ActionRunner } from "./actions/action_runner.ts";
import { MappedActions } from "./actions/mapped_actions.ts";
import { Shutdown } from "./actions/shutdown.ts";
import type { Config } from "./config.ts";
import { ExternalEffects } from "./effects/external/external_effects.ts";
import { Output } from "./effects/output.ts";
import { Layers } from "./engine/layers.ts";
import { Capture } from "./input/capture.ts";
import { DeviceGrabs } from "./input/grabs.ts";
import { OpenDevices } from "./input/open_devices.ts";
import { ActiveLayouts } from "./layout/active_layouts.ts";
import { Diagnosis } from "./status/diagnosis.ts";
import { LayerLights } from "./status/layer_lights.ts";

/** The parts of a running mapper, except the engine, which is loaded when a config needs it. */
export interface Parts {
  actions: MappedActions;
  capture: Capture;
  diagnosis: Diagnosis;
  grabs: DeviceGrabs;
  layers: Layers;
  layouts: ActiveLayouts;
  openDevices: OpenDevices;
  output: Output;
  runner: ActionRunner;
  shutdown: Shutdown;
}

/**
 * Creates the parts and connects them to each other. The order matters: when the plugin stops,
 * everything that they took from `ctx` is released in reverse order.
 */
export function createParts(ctx: PluginContext<Config>): Parts {
  const layerLights = new LayerLights(ctx);
  const layers = new Layers(() => layerLights.show(layers.active));
  const output = new Output(ctx.devices);
  const externalEffects = new ExternalEffects(ctx);
  const driverTypesAnyText = (): boolean => output.driver?.character !== undefined;
  const layouts = new ActiveLayouts(ctx, driverTypesAnyText);
  const runner: ActionRunner = new ActionRunner({
    clock: { now: () => performance.now(), after: ctx.after },
    config: () => ctx.config,
    layout: () => layouts.current,
    sendKey: (code, down) => output.sendKey(code, down),
    driver: () => output.driver,
    fire: (firing) => actions.fire(firing),
    performExternal: (effect, firing) => externalEffects.perform(effect, firing),
  }, layers);
  const diagnosis = new Diagnosis(ctx, layouts);
  const actions = new MappedActions(ctx, runner, diagnosis);

  // `Shutdown` is created before the grabs, so that the grabs end before it waits for effects.
  const shutdown = new Shutdown(ctx, actions, runner, externalEffects);

  const openDevices = new OpenDevices(ctx);
  const capture = new Capture(ctx, openDevices);
  const grabs = new DeviceGrabs(ctx, (reason) => runner.abortAll(reason));
  return {
    actions,
    capture,
    diagnosis,
    grabs,
    layers,
    layouts,
    openDevices,
    output,
    runner,
    shutdown,
  };
}

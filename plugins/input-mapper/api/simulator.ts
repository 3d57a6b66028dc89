import {
  decodeJson,
  detailsOf,
  Problem,
  quote,
  throwIfInvalid,
  validate,
} from "../../../core/mod.ts";
import { type Config, configSchema } from "../config.ts";
import { typingErrors } from "../layout/active_layouts.ts";
import { Layout } from "../layout/layout.ts";
import LayoutReader from "../layout/xkb.ts";
import { routes, type SimulationResult } from "./routes.ts";
import { Simulation } from "./simulation.ts";

/** A config, and the input to simulate with it. */
export interface Scenario {
  config: unknown;
  /**
   * Words such as `+Space 60 +KeyT 30 -Space -KeyT`. `+` is a press, `-` is a release, a name alone
   * is a tap, and a number is a wait in milliseconds.
   */
  input: string;
  /** The keyboard's id. By default, the first device that the config grabs, binds or debounces. */
  device?: string;
  /** The layout to use if the config's layout is `auto`. */
  desktopLayout?: string | null;
}

/** Validates a scenario and simulates it. The API runs this as a job, and the CLI calls it. */
export default class Simulator {
  /**
   * Handles the body of a request. The config and the result are JSON text, because the main thread
   * copies a string much faster than an object.
   */
  handleRequest(body: Uint8Array, savedConfigJson: string, desktopLayout: string | null): string {
    if (body.length === 0) {
      throw new Problem(400, {
        code: "body-empty",
        cause: "The body is empty.",
        fix: "Send JSON.",
      });
    }
    const scenario = validate(routes.simulate.body!, decodeJson(body));
    const config = scenario.config ?? JSON.parse(savedConfigJson);
    return JSON.stringify(this.simulate({ ...scenario, config, desktopLayout }));
  }

  /** Returns what the input would send and fire. Throws a 422 if the scenario is invalid. */
  simulate(scenario: Scenario): SimulationResult {
    const config = validate(configSchema, scenario.config, { at: ["config"] });
    const layout = loadLayout(config.layout === "auto" ? scenario.desktopLayout : config.layout);
    const actions = Object.entries(config.actions);
    throwIfInvalid(actions.flatMap(([name, action]) => typingErrors(name, action, layout)));

    const simulation = new Simulation(config, layout, scenario.device ?? defaultDevice(config));
    const words = scenario.input.match(/\S+/g) ?? [];
    for (const [index, word] of words.entries()) {
      try {
        simulation.play(word);
      } catch (error) {
        throw problemAtWord(error, index, word);
      }
    }
    return simulation.finish();
  }
}

function loadLayout(name: string | null | undefined): Layout {
  return name ? new Layout(name, new LayoutReader().read(name)) : new Layout();
}

function defaultDevice({ grab, bindings, debounce }: Config): string {
  const bound = bindings.flatMap(({ device }) => device ?? []);
  return [...Object.keys(grab), ...bound, ...Object.keys(debounce)][0] ?? "keyboard";
}

/** Turns `error` into a 422 that says which word of the input caused it. */
function problemAtWord(error: unknown, index: number, word: string): Problem {
  const { code, cause, fix } = detailsOf(error);
  return new Problem(422, {
    code: error instanceof Problem ? code : "invalid-input",
    cause: `input: word ${index + 1}, ${quote(word)}: ${cause}`,
    fix,
  });
}

import type { Action, ActionDefinition } from "../actions/action.ts";
import type { EmitArguments, ListenOptions } from "../bus/bus.ts";
import type { PayloadOf, Topic } from "../bus/core_events.ts";
import type { BusEvent, EventType } from "../bus/event.ts";
import type { Listener } from "../bus/listeners.ts";
import type { DesktopPort, DesktopState, ProgramRunner } from "../desktop/desktop.ts";
import type { Device } from "../input/device.ts";
import type { DeviceDriver, DevicePort } from "../input/devices.ts";
import type { InputOutput, PassRule } from "../input/grabs.ts";
import type { Job, JobOptions } from "../jobs/job.ts";
import type { ClaimOptions, LightClaim } from "../lights/arbiter.ts";
import type { Light } from "../lights/light.ts";
import type { LogLevel } from "../log/log.ts";
import type { Route, RouteHandler } from "../routes/route.ts";
import type { State } from "../store/state.ts";
import type { Schema } from "../util/schema.ts";
import type { PluginGroup, PluginStatus, Role } from "./status.ts";

/** A plugin's definition. */
export interface Plugin<Config = unknown> {
  /** Lowercase words joined by hyphens. */
  readonly id: string;
  /** The name that is shown to users. */
  readonly title: string;
  /** A sentence that says what the plugin does. */
  readonly description: string;
  /** The name of a dashboard icon, or a character to show. */
  readonly icon?: string;
  /** Whether the plugin is on until the user turns it off. Defaults to false. */
  readonly enabledByDefault?: boolean;
  /**
   * The schema of the config: an object with a default for every field. Its output must be JSON,
   * and must pass the schema again unchanged. A field with `.meta({ secret: true })` is masked, at
   * any depth.
   */
  readonly config: Schema<Config>;
  /**
   * The URL of a module that exports the same schema as `configSchema`. With this, a large config
   * is validated in a worker.
   */
  readonly configUrl?: string;
  /** The function that it provides to other plugins. */
  readonly role?: Role;
  /** Where the dashboard lists it. */
  readonly group?: PluginGroup;
  /** The event types that it adds. */
  readonly events?: readonly EventType[];
  /** Its routes, which answer 409 while it is off. */
  readonly routes?: readonly Route[];
  /** Starts the plugin. A change of config restarts it, unless it has called `onConfig`. */
  start(ctx: PluginContext<Config>): void | Promise<void>;
}

/** What the command line allows plugins to do. */
export interface ServiceOptions {
  /** Where the service keeps its files; undefined when it runs in memory. */
  readonly dataDir?: string;
  /** Whether the user passed `--allow-commands`. */
  readonly allowCommands: boolean;
  /** Whether the user passed `--realtime`. */
  readonly realtime?: boolean;
}

/**
 * A running plugin's access to the service. Every listener, timer and other resource that it gets
 * here is released when it stops.
 */
export interface PluginContext<Config = unknown> {
  /** The plugin's id. */
  readonly id: string;
  /** The plugin's config as it is now, with defaults filled in. */
  readonly config: Config;
  /** What the command line allows. */
  readonly service: ServiceOptions;
  /** Aborts when the plugin stops. */
  readonly signal: AbortSignal;
  /** The plugin's stored values, which survive a restart. */
  readonly state: State;

  /** Listens to an event type, a prefix (`key.*`) or everything (`*`). */
  on<T extends Topic>(
    topic: T,
    listener: Listener<PayloadOf<T>>,
    options?: Pick<ListenOptions, "position" | "once">,
  ): Disposable;
  /** Emits an event whose `source` is this plugin. */
  emit<T extends Topic>(topic: T, ...rest: EmitArguments<T, { time?: number }>): void;
  /**
   * Validates and emits an event from another machine or program. Its `source` is
   * `<plugin>:<origin>`.
   */
  relay(origin: string, event: { type: string; payload?: unknown; time?: number }): void;
  /** Returns `event` without a private device's keys, so that it may leave the process. */
  makePublic(event: BusEvent): BusEvent;

  /** Calls `callback` once after `delayMs`. */
  after(delayMs: number, callback: () => unknown): Disposable;
  /** Calls `callback` with 1, 2, 3… every `intervalMs`, without drift. */
  every(intervalMs: number, callback: (tick: number) => unknown): Disposable;
  /**
   * Calls `cleanup` when the plugin stops. Cleanups run in reverse order, so resources acquired
   * earlier are still there.
   */
  onStop(cleanup: () => unknown): void;
  /**
   * Takes each new config in place, with no restart. First `check` is called, while `config` is
   * still the old one, and then `apply`, when it is the new one. To refuse the config, either one
   * throws before it changes anything. Slow checks belong in `check`.
   */
  onConfig(apply: (previous: Config) => unknown, check?: (next: Config) => unknown): Disposable;
  /**
   * Replaces the config by the result of `update`, which is called once earlier saves have
   * finished.
   */
  saveConfig(update: (config: Config) => unknown, ifMatch?: string): Promise<PluginStatus>;
  /** Calls `save` before a backup, so that the plugin can store what it has only in memory. */
  onBackup(save: () => void): Disposable;
  /**
   * Runs long work outside the main thread. Creates an instance, in a worker process, of the class
   * that the module at `url` exports by default.
   */
  openJob<T>(url: string, options?: JobOptions): Job<T>;
  /** Sets the handler for one of the plugin's declared routes. */
  serve<Params, Query, Body, Result>(
    route: Route<Params, Query, Body, Result>,
    handler: RouteHandler<Params, Query, Body, NoInfer<Result>>,
  ): void;

  /** Writes a line to the service's log, by default as `info`. */
  log(message: string, level?: LogLevel): void;
  /** Shows a message beside the plugin and logs it; undefined removes it. */
  notice(message: string | undefined): void;
  /** Stops the plugin and marks it `failed`. */
  fail(error: unknown): void;

  /** The lights. */
  readonly lights: {
    /** Every light. */
    list(): Light[];
    /** Returns the ids of the lights that would show a claim on these names. */
    reach(names: readonly string[]): string[];
    /** Creates a claim, which shows nothing until a light is set on it. */
    claim(options?: ClaimOptions): LightClaim;
  };
  /** The actions. */
  readonly actions: {
    /** Every action. */
    list(): Action[];
    /** One action, or undefined if it does not exist. */
    get(name: string): Action | undefined;
    /** Adds an action. */
    add(action: ActionDefinition): Disposable;
    /** Runs an action. Rejects if it is unknown, is disabled or fails. */
    run(name: string, amount?: number): Promise<void>;
  };
  /** The devices. */
  readonly devices: {
    /** Every device. */
    list(): Device[];
    /** One device, if it is plugged in. */
    get(id: string): Device | undefined;
    /** For drivers: adds a device. */
    add(device: DeviceDriver): DevicePort;
    /** Keeps an on-demand device open, such as a gamepad or a lid switch. */
    need(id: string): Disposable;
    /**
     * Grabs a device, now and after each replug, until the user presses an escape chord. The caller
     * must pass its keys and motion through, with `openOutput`. The driver passes other input
     * through if `passes` allows it.
     */
    grab(id: string, onEscape?: () => void, passes?: PassRule): Disposable;
    /**
     * Opens an output that sends input to the operating system. Throws a `Problem` if that is not
     * possible.
     */
    openOutput(): InputOutput;
    /** For drivers: provides `openOutput`. */
    offerOutput(open: () => InputOutput): Disposable;
  };
  /** The user's desktop. */
  readonly desktop: {
    /** The desktop's current state. */
    state(): DesktopState;
    /** The applications that have had the focus, the latest first. */
    recentApps(): string[];
    /** Calls `watcher` after each change of the state. */
    watch(watcher: () => unknown): Disposable;
    /** Runs a program through the desktop helper. */
    run: ProgramRunner;
    /** For drivers: provides the state, and `run`. */
    offer(helper: ProgramRunner): DesktopPort;
  };
  /** The other plugins. Never await a change to the calling plugin in `start` or `onStop`. */
  readonly plugins: {
    /** Every plugin. */
    list(): PluginStatus[];
    /** The plugin that has `role`, if there is one. */
    withRole(role: Role): PluginStatus | undefined;
    /** Turns a plugin on or off. */
    setEnabled(id: string, enabled: boolean): Promise<PluginStatus>;
    /** Applies a JSON merge patch to a plugin's config. */
    configure(id: string, patch: unknown): Promise<PluginStatus>;
    /** Calls a plugin's route in memory and returns its JSON, or rejects with a `Problem`. */
    call(id: string, method: Route["method"], path: string, body?: unknown): Promise<unknown>;
  };
}

/**
 * Defines a plugin, and gives `start` the type of its config.
 *
 * @example
 * ```ts
 * export default definePlugin({
 *   id: "blinker",
 *   title: "Blinker",
 *   description: "Blinks Scroll Lock.",
 *   config: z.strictObject({ intervalMs: z.int().min(20).default(500) }),
 *   start(ctx) {
 *     const claim = ctx.lights.claim();
 *     ctx.every(ctx.config.intervalMs, (tick) => claim.set("scroll", tick % 2 === 1));
 *   },
 * });
 * ```
 */
export function definePlugin<Config>(plugin: Plugin<Config>): Plugin<Config> {
  return plugin;
}

import type { Action, ActionDefinition } from "../actions/action.ts";
import type { EmitArguments, ListenOptions } from "../bus/bus.ts";
import type { PayloadOf, Topic } from "../bus/core_events.ts";
import type { BusEvent, EventType } from "../bus/event.ts";
import type { Listener } from "../bus/listeners.ts";
import type { DesktopPort, DesktopState, ProgramRunner } from "../desktop/desktop.ts";
import type { Device } from "../input/device.ts";
import type { DeviceDriver, DevicePort } from "../input/devices.ts";
import type { InputOutput, PassRule } from "../input/grabs.ts";
import type { Job, JobOptions } from "../jobs/jobs.ts";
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
  /** Its name for people. */
  readonly title: string;
  /** What it does, in a sentence. */
  readonly description: string;
  /** The name of a dashboard icon, or a character to show. */
  readonly icon?: string;
  /** Whether it runs until the user says otherwise. Defaults to false. */
  readonly enabledByDefault?: boolean;
  /**
   * An object schema with a default for every field, whose output is JSON that parses to itself.
   * A value with `.meta({ secret: true })` is never shown, however deep it lies.
   */
  readonly config: Schema<Config>;
  /** For a config that can be large: a module that exports it as `configSchema`, for the worker. */
  readonly configUrl?: string;
  /** What it does for other plugins. */
  readonly role?: Role;
  /** Where the dashboard lists it. */
  readonly group?: PluginGroup;
  /** The event types that it adds. */
  readonly events?: readonly EventType[];
  /** Its routes, which answer 409 while it is off. */
  readonly routes?: readonly Route[];
  /** Starts it. A change of config stops it and starts it anew, unless it calls `onConfig`. */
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

/** A running plugin's view of the service. Whatever it takes from here is released on stop. */
export interface PluginContext<Config = unknown> {
  /** The plugin's id. */
  readonly id: string;
  /** The plugin's config as it is now, with defaults filled in. */
  readonly config: Config;
  /** What the command line allows. */
  readonly service: ServiceOptions;
  /** Aborts when the plugin stops. */
  readonly signal: AbortSignal;
  /** The plugin's durable values. */
  readonly state: State;

  /** Listens to an event type, a prefix (`key.*`) or everything (`*`). */
  on<T extends Topic>(
    topic: T,
    listener: Listener<PayloadOf<T>>,
    options?: Pick<ListenOptions, "position" | "once">,
  ): Disposable;
  /** Emits an event whose `source` is this plugin. */
  emit<T extends Topic>(topic: T, ...rest: EmitArguments<T, { time?: number }>): void;
  /** Validates and emits an event from elsewhere; its `source` is `<plugin>:<origin>`. */
  relay(origin: string, event: { type: string; payload?: unknown; time?: number }): void;
  /** `event` as it may leave the process, without a private device's keys. */
  makePublic(event: BusEvent): BusEvent;

  /** Calls `callback` once after `delayMs`. */
  after(delayMs: number, callback: () => unknown): Disposable;
  /** Calls `callback` with 1, 2, 3… every `intervalMs`, without drift. */
  every(intervalMs: number, callback: (tick: number) => unknown): Disposable;
  /** Calls `cleanup` when the plugin stops, before what it took earlier is released. */
  onStop(cleanup: () => unknown): void;
  /**
   * Takes each new config in place, with no restart. First `check` is called, while `config` is
   * still the old one, and then `apply`, when it is the new one. To refuse the config, either one
   * throws before it changes anything. Slow checks belong in `check`.
   */
  onConfig(apply: (previous: Config) => unknown, check?: (next: Config) => unknown): Disposable;
  /** Replaces the config by what `update` makes of it, after any change that is under way. */
  saveConfig(update: (config: Config) => unknown, ifMatch?: string): Promise<PluginStatus>;
  /** Calls `save` before a backup, to store what the plugin has been putting off. */
  onBackup(save: () => void): Disposable;
  /**
   * Runs long work outside the main thread. Creates an instance, in a worker process, of the class
   * that the module at `url` exports by default.
   */
  openJob<T>(url: string, options?: JobOptions): Job<T>;
  /** Answers one of the plugin's declared routes. */
  serve<Params, Query, Body, Result>(
    route: Route<Params, Query, Body, Result>,
    handler: RouteHandler<Params, Query, Body, NoInfer<Result>>,
  ): void;

  /** Writes a line to the service's log, by default as `info`. */
  log(message: string, level?: LogLevel): void;
  /** Shows a message beside the plugin and logs it; undefined takes it away. */
  notice(message: string | undefined): void;
  /** Stops the plugin and marks it `failed`. */
  fail(error: unknown): void;

  /** The lights. */
  readonly lights: {
    /** Every light. */
    list(): Light[];
    /** The ids of the lights that exist and would show a layer that sets these names. */
    reach(names: readonly string[]): string[];
    /** Adds an empty layer. */
    claim(options?: ClaimOptions): LightClaim;
  };
  /** The actions. */
  readonly actions: {
    /** Every action. */
    list(): Action[];
    /** One action, if it is on offer. */
    get(name: string): Action | undefined;
    /** Offers an action. */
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
    /** Keeps open a device that is opened only on demand, such as a gamepad or a lid. */
    need(id: string): Disposable;
    /**
     * Takes a device from other programs, now and after each replug, until an escape chord. Send its
     * keys and motion on through `openOutput`; the driver sends on the rest, where `passes` says.
     */
    grab(id: string, onEscape?: () => void, passes?: PassRule): Disposable;
    /** Opens the way to send input to the operating system, or throws the cause and the fix. */
    openOutput(): InputOutput;
    /** For drivers: provides `openOutput`. */
    offerOutput(open: () => InputOutput): Disposable;
  };
  /** The user's desktop. */
  readonly desktop: {
    /** What is known of it now. */
    state(): DesktopState;
    /** The applications that have had the focus, the latest first. */
    recentApps(): string[];
    /** Calls `watcher` after each change of the state. */
    watch(watcher: () => unknown): Disposable;
    /** Has `blinkbus desktop` run a program. */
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
    /** Calls a plugin's route in memory and gives its JSON, or rejects with a `Problem`. */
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
 *     const layer = ctx.lights.claim();
 *     ctx.every(ctx.config.intervalMs, (tick) => layer.set("scroll", tick % 2 === 1));
 *   },
 * });
 * ```
 */
export function definePlugin<Config>(plugin: Plugin<Config>): Plugin<Config> {
  return plugin;
}

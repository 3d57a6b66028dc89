import { forEachInSlices, VERSION } from "../../core/mod.ts";
import type { Broker } from "./broker.ts";
import type { Context } from "./config.ts";
import { type Entity, listEntities, type Tally, triggerTopic } from "./entities.ts";
import { topicOf } from "./topics.ts";

/** Changes are gathered for this long, so that an animation does not flood the broker. */
export const SYNC_DELAY_MS = 250;
/** How often the tallies are read. */
export const TALLY_POLL_MS = 10_000;
/** How often a light's tally is passed on, which time alone changes. */
export const LIGHT_TALLY_MS = 15 * 60_000;

/** An entity as it is remembered between runs, so that it can be withdrawn. */
interface Announced {
  kind: Entity["kind"];
  configTopic: string;
  stateTopic: string;
}

/** Keeps the retained discovery and state messages on the broker true. */
export class HomeAssistant {
  #ctx: Context;
  #broker: Broker;
  #announced: Announced[];
  /** What this connection has retained, by topic. */
  #retained = new Map<string, string>();
  /** Undefined while they cannot be read. */
  #tallies: Tally[] | undefined;
  #lightTalliesAt = -Infinity;
  #pending: Disposable | undefined;
  /** The sync that is under way, or else the last one. */
  #syncing: Promise<void> = Promise.resolve();
  #following: Disposable | undefined;

  constructor(ctx: Context, broker: Broker) {
    this.#ctx = ctx;
    this.#broker = broker;
    this.#announced = ctx.state.get("announced") as Announced[] | undefined ?? [];
    if (ctx.config.homeAssistant) this.followConfig();
  }

  /** Announces or withdraws what the config now says. */
  followConfig(): void {
    this.#following?.[Symbol.dispose]();
    this.#following = this.#ctx.config.homeAssistant ? this.#follow() : undefined;
    if (this.#broker.connected) this.connected();
  }

  /** Publishes everything again, as a broker that has restarted may have kept nothing. */
  connected(): void {
    this.#retained.clear();
    this.#syncSoon();
    if (this.#ctx.config.homeAssistant) this.#readTallies();
  }

  #follow(): Disposable {
    const ctx = this.#ctx;
    const held = new DisposableStack();
    const mapper = ctx.plugins.withRole("bindings")?.id;
    for (const changes of ["light.changed", "device.*", "plugin.*", "action.changed"]) {
      held.use(ctx.on(changes, () => this.#syncSoon()));
    }
    held.use(ctx.on("action.fired", ({ source, payload: { name, amount } }) => {
      if (!mapper || source.startsWith(`${ctx.id}:`)) return;
      if (ctx.actions.get(name)?.owner !== mapper) return;
      // Never queued, as a late trigger would run an automation out of the blue.
      this.#broker.send(triggerTopic(ctx.config.node, name), String(amount));
      const event = JSON.stringify({ event_type: "fired", amount });
      this.#broker.send(this.#stateTopic("event", name), event);
    }));
    held.use(ctx.every(TALLY_POLL_MS, () => this.#broker.connected && this.#readTallies()));
    return held;
  }

  async #readTallies(): Promise<void> {
    const { plugins } = this.#ctx;
    const tallies = await plugins.call(plugins.withRole("tallies")?.id ?? "", "GET", "tallies")
      .catch(() => undefined) as Tally[] | undefined;
    const isDue = performance.now() - this.#lightTalliesAt >= LIGHT_TALLY_MS;
    if (isDue) this.#lightTalliesAt = performance.now();
    const held = isDue ? [] : this.#tallies?.filter(({ name }) => name.startsWith("bus.light."));
    this.#tallies = tallies?.map((tally) => held?.find(({ name }) => name === tally.name) ?? tally);
    this.#syncSoon();
  }

  #syncSoon(): void {
    this.#pending ??= this.#ctx.after(SYNC_DELAY_MS, async () => {
      await this.#syncing;
      this.#pending = undefined;
      if (!this.#broker.connected) return;
      const sync = this.#sync();
      // The timer reports a failure.
      this.#syncing = sync.catch(() => {});
      await sync;
    });
  }

  /** Yields to keys as it goes. Whatever changes meanwhile causes another sync. */
  async #sync(): Promise<void> {
    const connection = this.#broker.subscriptions;
    const { homeAssistant } = this.#ctx.config;
    const entities = homeAssistant ? listEntities(this.#ctx, this.#tallies ?? []) : [];
    const present: Announced[] = [];
    await forEachInSlices(entities, (entity) => present.push(this.#announce(entity)));
    const byStateTopic = new Map(present.map((entity) => [entity.stateTopic, entity]));
    const absent: Announced[] = [];
    await forEachInSlices(this.#announced, (old) => {
      const successor = byStateTopic.get(old.stateTopic);
      if (successor?.configTopic === old.configTopic) return;
      if (connection !== this.#broker.subscriptions) {
        // The connection was lost, so the next sync must withdraw this entity.
        absent.push(old);
      } else if (successor) {
        this.#retain(old.configTopic, "");
      } else if (this.#mayReturn(old)) {
        this.#retain(`${old.stateTopic}/availability`, "offline");
        absent.push(old);
      } else {
        for (const topic of [old.configTopic, old.stateTopic, `${old.stateTopic}/availability`]) {
          this.#retain(topic, "");
        }
      }
    });
    if (this.#ctx.signal.aborted) return;
    const announced = [...present, ...absent];
    if (JSON.stringify(announced) === JSON.stringify(this.#announced)) return;
    this.#announced = announced;
    this.#ctx.state.set("announced", announced);
  }

  /** An unplugged keyboard or a stopped plugin must not cost the user's names and automations. */
  #mayReturn({ kind, stateTopic }: Announced): boolean {
    const { config, lights, plugins } = this.#ctx;
    if (!config.homeAssistant || !stateTopic.startsWith(topicOf(config.node, ""))) return false;
    if (kind === "tally") return this.#tallies === undefined;
    if (kind === "light") {
      return !lights.list().some(({ id, missing }) =>
        missing && this.#stateTopic(kind, id) === stateTopic
      );
    }
    if (kind !== "trigger" && kind !== "event") return kind === "plugin";
    return plugins.withRole("bindings")?.state !== "running";
  }

  #announce({ component, kind, key, config, state, available = true }: Entity): Announced {
    const { node, discoveryPrefix } = this.#ctx.config;
    const device = `blinkbus_${node}`;
    const id = `${kind}-${objectId(key)}`;
    const configTopic = `${discoveryPrefix}/${component}/${device}/${id}/config`;
    const stateTopic = this.#stateTopic(kind, key);
    const isTrigger = component === "device_automation";
    const discovery = {
      ...config,
      ...!isTrigger && {
        "~": stateTopic,
        unique_id: `${device}_${id}`,
        availability: [{ topic: topicOf(node, "status") }, { topic: `${stateTopic}/availability` }],
        availability_mode: "all",
      },
      device: { identifiers: [device], name: node, model: "blinkbus", sw_version: VERSION },
      origin: { name: "blinkbus", sw_version: VERSION },
    };
    this.#retain(configTopic, JSON.stringify(discovery));
    if (state !== undefined) this.#retain(stateTopic, state);
    if (!isTrigger) this.#retain(`${stateTopic}/availability`, available ? "online" : "offline");
    return { kind, configTopic, stateTopic };
  }

  #stateTopic(kind: Entity["kind"], key: string): string {
    return topicOf(this.#ctx.config.node, `state/${kind}-${objectId(key)}`);
  }

  /** The empty body removes a retained message. */
  #retain(topic: string, body: string): void {
    if (this.#retained.get(topic) === body) return;
    if (body === "") this.#retained.delete(topic);
    else this.#retained.set(topic, body);
    this.#broker.send(topic, body, { retain: true });
  }
}

/** `name` in the letters, digits, `_` and `-` that Home Assistant allows, and still unique. */
function objectId(name: string): string {
  return name.replace(/[^a-zA-Z0-9-]/gu, (sign) => `_${sign.codePointAt(0)!.toString(16)}_`);
}

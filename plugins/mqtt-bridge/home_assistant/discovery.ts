import { forEachInSlices, VERSION } from "../../../core/mod.ts";
import type { Context } from "../config.ts";
import type { BrokerConnection } from "../connection/connection.ts";
import { topicOf } from "../topics.ts";
import { type Entity, listEntities, type Tally, triggerTopic } from "./entities.ts";

/** Changes are batched for this long, so that an animation does not flood the broker. */
const SYNC_DELAY_MS = 250;
/** How often the tallies (named sets of running statistics) are read. */
const TALLY_POLL_MS = 10_000;
/**
 * How often the tallies of lights are updated. They change constantly, because they measure time.
 */
const LIGHT_TALLY_INTERVAL_MS = 15 * 60_000;
/** The events after which an entity may have changed. */
const CHANGE_EVENTS = ["light.changed", "device.*", "plugin.*", "action.changed"];

/** The stored record of an announced entity, with which a later run can remove that entity. */
interface AnnouncedEntity {
  kind: Entity["kind"];
  configTopic: string;
  stateTopic: string;
}

/**
 * Keeps the retained messages for Home Assistant's MQTT discovery up to date. An entity has up to
 * three messages: its discovery config, its state and its availability.
 *
 * After any change, a sync lists all entities and publishes the messages that differ. An entity
 * that is no longer listed is either removed or marked as unavailable.
 */
export class HomeAssistantDiscovery {
  #ctx: Context;
  #connection: BrokerConnection;
  #announced: AnnouncedEntity[];
  /** The retained messages that have been published on this connection, by topic. */
  #retainedBodies = new Map<string, string>();
  /** The tallies as last read, or undefined while they cannot be read. */
  #tallies: Tally[] | undefined;
  #lightTalliesUpdatedAt = -Infinity;
  #syncTimer: Disposable | undefined;
  /** The sync that is running, or else the last one. It never rejects. */
  #lastSync: Promise<void> = Promise.resolve();
  #listeners: Disposable | undefined;

  constructor(ctx: Context, connection: BrokerConnection) {
    this.#ctx = ctx;
    this.#connection = connection;
    const stored = ctx.state.get("announced") as AnnouncedEntity[] | undefined;
    this.#announced = stored ?? [];
    if (ctx.config.homeAssistant) this.applyConfig();
  }

  /** Announces or removes entities to match the current config. */
  applyConfig(): void {
    this.#listeners?.[Symbol.dispose]();
    this.#listeners = this.#ctx.config.homeAssistant ? this.#listen() : undefined;
    if (this.#connection.connected) this.republish();
  }

  /** Publishes everything again, because a restarted broker may have lost its retained messages. */
  republish(): void {
    this.#retainedBodies.clear();
    this.#scheduleSync();
    if (this.#ctx.config.homeAssistant) this.#readTallies();
  }

  #listen(): Disposable {
    const ctx = this.#ctx;
    const resources = new DisposableStack();
    const mapperId = ctx.plugins.withRole("bindings")?.id;
    for (const pattern of CHANGE_EVENTS) {
      resources.use(ctx.on(pattern, () => this.#scheduleSync()));
    }
    resources.use(ctx.on("action.fired", ({ source, payload: { name, amount } }) => {
      const isFromOtherNode = source.startsWith(`${ctx.id}:`);
      if (!mapperId || isFromOtherNode) return;
      if (ctx.actions.get(name)?.owner === mapperId) this.#publishFiring(name, amount);
    }));
    resources.use(ctx.every(TALLY_POLL_MS, async () => {
      if (this.#connection.connected) await this.#readTallies();
    }));
    return resources;
  }

  /**
   * Reports that an action has fired. The messages are never queued, because a late trigger would
   * run an automation unexpectedly.
   */
  #publishFiring(action: string, amount: number): void {
    this.#connection.publish(triggerTopic(this.#ctx.config.node, action), String(amount));
    const event = JSON.stringify({ event_type: "fired", amount });
    this.#connection.publish(this.#stateTopic("event", action), event);
  }

  async #readTallies(): Promise<void> {
    const { plugins } = this.#ctx;
    const tallyPluginId = plugins.withRole("tallies")?.id ?? "";
    const current = await plugins.call(tallyPluginId, "GET", "tallies")
      .catch(() => undefined) as Tally[] | undefined;

    // The tallies of lights keep their previous values until their longer interval has passed.
    let keptTallies = this.#tallies?.filter(({ name }) => name.startsWith("bus.light.")) ?? [];
    if (performance.now() - this.#lightTalliesUpdatedAt >= LIGHT_TALLY_INTERVAL_MS) {
      this.#lightTalliesUpdatedAt = performance.now();
      keptTallies = [];
    }
    this.#tallies = current?.map((tally) =>
      keptTallies.find(({ name }) => name === tally.name) ?? tally
    );
    this.#scheduleSync();
  }

  #scheduleSync(): void {
    this.#syncTimer ??= this.#ctx.after(SYNC_DELAY_MS, async () => {
      await this.#lastSync;
      this.#syncTimer = undefined;
      if (!this.#connection.connected) return;
      const sync = this.#sync();
      this.#lastSync = sync.catch(() => {});
      // If the sync fails, `ctx.after` reports the error.
      await sync;
    });
  }

  /**
   * Publishes the entities that have changed. It pauses regularly to let key presses through. A
   * change during a sync causes another sync.
   */
  async #sync(): Promise<void> {
    // Every connection has its own `Subscriptions`, so comparing them detects a lost connection.
    const subscriptionsAtStart = this.#connection.subscriptions;
    const { homeAssistant } = this.#ctx.config;
    const entities = homeAssistant ? listEntities(this.#ctx, this.#tallies ?? []) : [];
    const current: AnnouncedEntity[] = [];
    await forEachInSlices(entities, (entity) => current.push(this.#announce(entity)));

    const currentByStateTopic = new Map(current.map((entity) => [entity.stateTopic, entity]));
    const stillOnBroker: AnnouncedEntity[] = [];
    await forEachInSlices(this.#announced, (old) => {
      const replacement = currentByStateTopic.get(old.stateTopic);
      if (replacement?.configTopic === old.configTopic) return;
      if (subscriptionsAtStart !== this.#connection.subscriptions) {
        // The connection was lost, so the next sync must remove this entity.
        stillOnBroker.push(old);
      } else if (replacement) {
        // The entity has a new config topic, as when a binary sensor becomes a switch.
        this.#publishRetained(old.configTopic, "");
      } else if (this.#mayComeBack(old)) {
        this.#publishRetained(availabilityTopic(old.stateTopic), "offline");
        stillOnBroker.push(old);
      } else {
        for (const topic of [old.configTopic, old.stateTopic, availabilityTopic(old.stateTopic)]) {
          this.#publishRetained(topic, "");
        }
      }
    });

    if (this.#ctx.signal.aborted) return;
    const announced = [...current, ...stillOnBroker];
    if (JSON.stringify(announced) === JSON.stringify(this.#announced)) return;
    this.#announced = announced;
    this.#ctx.state.set("announced", announced);
  }

  /**
   * Whether an entity may be absent only for a while, as when its keyboard is unplugged or its
   * plugin is stopped. Removing it would lose the user's names and automations in Home Assistant.
   */
  #mayComeBack({ kind, stateTopic }: AnnouncedEntity): boolean {
    const { config, lights, plugins } = this.#ctx;
    const hasCurrentNodeName = stateTopic.startsWith(topicOf(config.node, ""));
    if (!config.homeAssistant || !hasCurrentNodeName) return false;
    switch (kind) {
      case "plugin":
        return true;
      case "tally":
        return this.#tallies === undefined;
      case "light": {
        const isMarkedMissing = lights.list()
          .some(({ id, missing }) => missing && this.#stateTopic(kind, id) === stateTopic);
        return !isMarkedMissing;
      }
      case "trigger":
      case "event":
        return plugins.withRole("bindings")?.state !== "running";
      default:
        return false;
    }
  }

  /** Publishes an entity's discovery config, state and availability. */
  #announce({ component, kind, key, config, state, available = true }: Entity): AnnouncedEntity {
    const { node, discoveryPrefix } = this.#ctx.config;
    const deviceId = `blinkbus_${node}`;
    const objectId = toObjectId(kind, key);
    const configTopic = `${discoveryPrefix}/${component}/${deviceId}/${objectId}/config`;
    const stateTopic = this.#stateTopic(kind, key);
    // A device trigger has no state, unique id or availability.
    const isTrigger = component === "device_automation";
    const entityFields = isTrigger ? {} : {
      // Home Assistant replaces "~" in the other topics of the config with this topic.
      "~": stateTopic,
      unique_id: `${deviceId}_${objectId}`,
      availability: [{ topic: topicOf(node, "status") }, { topic: availabilityTopic(stateTopic) }],
      availability_mode: "all",
    };
    const discoveryConfig = {
      ...config,
      ...entityFields,
      device: { identifiers: [deviceId], name: node, model: "blinkbus", sw_version: VERSION },
      origin: { name: "blinkbus", sw_version: VERSION },
    };
    this.#publishRetained(configTopic, JSON.stringify(discoveryConfig));
    if (state !== undefined) this.#publishRetained(stateTopic, state);
    if (!isTrigger) {
      this.#publishRetained(availabilityTopic(stateTopic), available ? "online" : "offline");
    }
    return { kind, configTopic, stateTopic };
  }

  #stateTopic(kind: Entity["kind"], key: string): string {
    return topicOf(this.#ctx.config.node, `state/${toObjectId(kind, key)}`);
  }

  /** Publishes a retained message unless it is unchanged. An empty body deletes the message. */
  #publishRetained(topic: string, body: string): void {
    if (this.#retainedBodies.get(topic) === body) return;
    if (body === "") this.#retainedBodies.delete(topic);
    else this.#retainedBodies.set(topic, body);
    this.#connection.publish(topic, body, { retain: true });
  }
}

function availabilityTopic(stateTopic: string): string {
  return `${stateTopic}/availability`;
}

/**
 * Returns a unique id made of the letters, digits, `_` and `-` that Home Assistant allows.
 * Other characters are escaped in hexadecimal: the light `pad/num` becomes `light-pad_2f_num`.
 */
function toObjectId(kind: Entity["kind"], key: string): string {
  const escape = (character: string): string => `_${character.codePointAt(0)!.toString(16)}_`;
  return `${kind}-${key.replace(/[^a-zA-Z0-9-]/gu, escape)}`;
}

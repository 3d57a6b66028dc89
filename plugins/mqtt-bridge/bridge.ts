/**
 * Connects the parts of the bridge:
 *
 * - `connection/` keeps the connection to the broker and its subscriptions.
 * - `outgoing/` queues local events and publishes them.
 * - `incoming/` validates other nodes' events and commands, and detects lost and late messages.
 * - `home_assistant/` publishes this node's entities for Home Assistant's MQTT discovery.
 * - `presence.ts` tracks which nodes are online. A node is one blinkbus service on the broker.
 * - `topic_reader.ts` caches the last message on any topic for the `read` route.
 *
 * @module
 */

import { type BusEvent, matches, messageOf, Problem, quote, withTimeout } from "../../core/mod.ts";
import { getStatus, publishMessage, readTopic, type Status } from "./api.ts";
import type { Config, Context } from "./config.ts";
import {
  BrokerConnection,
  type ConnectionListener,
  MAX_PACKET_BYTES,
  type Message,
  RECONNECT_MS,
} from "./connection/connection.ts";
import { HomeAssistantDiscovery } from "./home_assistant/discovery.ts";
import { Commands } from "./incoming/commands.ts";
import { Inbox } from "./incoming/inbox.ts";
import { Outbox } from "./outgoing/outbox.ts";
import { Publisher } from "./outgoing/publisher.ts";
import { Presence } from "./presence.ts";
import { TopicReader } from "./topic_reader.ts";
import { matchesFilter, parseTopic } from "./topics.ts";

/** After an outage, the outbox stays paused this long to let the other nodes subscribe again. */
const RESUME_DELAY_MS = 2 * RECONNECT_MS;
/** How long the bridge waits for the outbox to empty when it stops. */
const FLUSH_TIMEOUT_MS = 500;
/** How many characters of a refused message's topic the status shows. */
const MAX_SHOWN_TOPIC_LENGTH = 200;
/** Changing one of these settings requires a new connection. */
const CONNECTION_SETTINGS = [
  "url",
  "node",
  "username",
  "password",
  "caFile",
  "certFile",
  "keyFile",
] as const;

/** Runs the bridge until its plugin stops. The bridge connects only if the config has a URL. */
export function startBridge(ctx: Context): void {
  const bridge = new Bridge(ctx);
  ctx.serve(getStatus, () => bridge.status);
  ctx.serve(
    publishMessage,
    ({ body }) => bridge.publishNow(body.topic, body.payload ?? "", body.retain),
  );
  ctx.serve(readTopic, async ({ body }) => ({ payload: await bridge.read(body.topic) }));
  ctx.onConfig((previous) => bridge.applyConfig(previous));
  bridge.start();
}

/**
 * Routes each message from the broker to the part that handles it, and bus events to the outbox.
 */
class Bridge implements ConnectionListener {
  #ctx: Context;
  #connection: BrokerConnection;
  #outbox: Outbox;
  #publisher: Publisher;
  #inbox: Inbox;
  #topicReader: TopicReader;
  #commands: Commands;
  #presence: Presence;
  #homeAssistant: HomeAssistantDiscovery;
  #incomingStats: Pick<Status, "missed" | "received" | "refused" | "lastRefusal"> = {
    missed: 0,
    received: 0,
    refused: 0,
  };
  /** The topic filters for presence, commands and events. The topic reader's are not included. */
  #filters: string[] = [];
  #hasDisconnected = false;
  #resumeTimer: Disposable | undefined;

  constructor(ctx: Context) {
    this.#ctx = ctx;
    this.#connection = new BrokerConnection(ctx, this);
    this.#outbox = new Outbox(this.#connection, ctx.config.queueLimit);
    this.#publisher = new Publisher(ctx, this.#connection, this.#outbox);
    this.#inbox = new Inbox(ctx, (count, cause) => {
      this.#incomingStats.missed += count;
      this.#outbox.countDropped(cause, count);
    });
    this.#topicReader = new TopicReader(ctx, {
      onTopicsChanged: () => this.#updateSubscriptions(),
      resultOf: (topic) => this.#connection.subscriptions?.resultOf(this.#filterFor(topic)),
    });
    this.#commands = new Commands(ctx);
    this.#presence = new Presence(this.#connection, ctx.config.node);
    this.#homeAssistant = new HomeAssistantDiscovery(ctx, this.#connection);
  }

  get status(): Status {
    const { protocol, error } = this.#connection;
    const { queued, sent, dropped, lastDrop } = this.#outbox;
    return {
      connection: this.#connectionState(),
      protocol,
      error,
      duplicate: this.#presence.hasDuplicateName,
      queued,
      sent,
      dropped,
      lastDrop,
      ...this.#incomingStats,
      nodes: this.#presence.list(),
    };
  }

  start(): void {
    this.#ctx.on("*", (event) => this.#handleBusEvent(event));
    // A plugin's devices are removed before `onStop` runs, so remote keys must be released earlier.
    this.#ctx.signal.addEventListener("abort", () => this.#inbox.devices.remove());
    this.#ctx.onStop(async () => {
      await withTimeout(this.#outbox.idle(), FLUSH_TIMEOUT_MS, "not flushed").catch(() => {});
      const { queued } = this.#outbox;
      if (queued > 0) this.#ctx.log(`Stopped with ${queued} events unsent.`);
      await this.#connection.close();
    });
    this.#connection.open();
    this.#logUnusedQuery();
    this.#updateNotice();
  }

  /**
   * Publishes a message or throws. It is never queued, because a late command could take effect
   * when nobody expects it.
   */
  publishNow(topic: string, payload: unknown, retain?: boolean): void {
    this.#requireConnection();
    const body = typeof payload === "string" ? payload : JSON.stringify(payload);
    this.#connection.publish(topic, body, { retain });
  }

  /** Returns the text of the last message on `topic`, or null if there has been none. */
  read(topic: string): Promise<string | null> {
    this.#requireConnection();
    return this.#topicReader.read(topic);
  }

  /** Keeps the queued events, and reconnects only if a connection setting has changed. */
  async applyConfig(previous: Config): Promise<void> {
    const { config } = this.#ctx;
    if (CONNECTION_SETTINGS.some((name) => config[name] !== previous[name])) {
      await this.#connection.reopen();
      this.#logUnusedQuery();
      this.#presence = new Presence(this.#connection, config.node);
      this.#topicReader.clear();
    }
    if (JSON.stringify(config.receive) !== JSON.stringify(previous.receive)) {
      this.#inbox.reset();
      this.#updateSubscriptions();
    }
    this.#outbox.limit = config.queueLimit;
    if (!config.allowLights) this.#commands.releaseLights();
    this.#homeAssistant.applyConfig();
    this.#updateNotice();
  }

  onConnect(): void {
    this.#updateSubscriptions();
    this.#homeAssistant.republish();
    if (this.#hasDisconnected) {
      this.#resumeTimer = this.#ctx.after(RESUME_DELAY_MS, () => this.#resumePublishing());
    } else {
      this.#resumePublishing();
    }
    this.#presence.announce();
    this.#updateNotice();
  }

  onDisconnect(mayBeRefusal?: boolean): void {
    this.#hasDisconnected = true;
    this.#resumeTimer?.[Symbol.dispose]();
    this.#outbox.pause({ mayBeRefusal });
    this.#presence.clear();
    this.#inbox.devices.remove();
    this.#updateNotice();
  }

  async onMessage(message: Message): Promise<void> {
    if (this.#ctx.signal.aborted) return;
    this.#topicReader.handleMessage(message);
    if (!this.#filters.some((filter) => matchesFilter(filter, message.topic))) return;
    const previousNodeWithClockSkew = this.#inbox.nodeWithClockSkew;
    try {
      requireSizeWithinLimit(message);
      const { node, kind, rest } = parseTopic(message.topic);
      if (kind === "events") {
        const wasRelayed = this.#inbox.handleEvent(node, rest, message);
        if (wasRelayed) this.#incomingStats.received++;
      } else if (kind === "sent") {
        // A node publishes its heartbeats on its `sent` topic.
        this.#inbox.handleHeartbeat(node, message);
      } else if (kind === "commands") {
        await this.#commands.run(rest, message);
        this.#incomingStats.received++;
      } else {
        this.#handlePresence(node, kind, message);
      }
    } catch (error) {
      const topic = message.topic.slice(0, MAX_SHOWN_TOPIC_LENGTH);
      this.#incomingStats.refused++;
      this.#incomingStats.lastRefusal = `${topic}: ${messageOf(error)}`;
    }
    if (this.#inbox.nodeWithClockSkew !== previousNodeWithClockSkew) this.#updateNotice();
  }

  #connectionState(): Status["connection"] {
    if (this.#connection.connected) return "connected";
    return this.#ctx.config.url ? "connecting" : "unconfigured";
  }

  #logUnusedQuery(): void {
    const isMqttUrlWithQuery = /^mqtts?:[^?]*\?./.test(this.#ctx.config.url);
    if (!isMqttUrlWithQuery) return;
    this.#ctx.log(
      "The URL's query is not sent, as only ws:// and wss:// can carry one. If the broker needs " +
        "a token, put it in username or password.",
    );
  }

  #requireConnection(): void {
    const { connected, errorDetails } = this.#connection;
    if (connected) return;
    if (errorDetails) throw new Problem(409, errorDetails);
    throw new Problem(409, {
      code: "mqtt-not-connected",
      cause: "The MQTT bridge has no connection.",
      fix: "Set the broker's url, or wait until the bridge has connected.",
    });
  }

  #resumePublishing(): void {
    this.#outbox.resume();
    this.#publisher.sendHeartbeat();
    this.#publisher.sendHeartbeatSoon();
  }

  #updateSubscriptions(): void {
    const { subscriptions } = this.#connection;
    this.#filters = [...this.#presence.filters, ...this.#commands.filters, ...this.#inbox.filters];
    const readFilters = this.#topicReader.topics.map((topic) => this.#filterFor(topic));
    subscriptions?.update(this.#filters, readFilters);
    // The notice names a refused subscription, which is known only when the broker has answered.
    Promise.all(this.#filters.map((filter) => subscriptions?.resultOf(filter))).then(() => {
      if (!this.#ctx.signal.aborted) this.#updateNotice();
    });
  }

  /**
   * Returns the filter through which the topic reader receives `topic`. An existing filter is
   * reused, because overlapping subscriptions could deliver a command or an event twice.
   */
  #filterFor(topic: string): string {
    const filters = [...this.#commands.filters, ...this.#inbox.filters];
    return filters.find((filter) => matchesFilter(filter, topic)) ?? topic;
  }

  /** Handles a message on a `status` or `hello` topic. */
  #handlePresence(node: string, kind: string, { body, retained }: Message): void {
    const text = new TextDecoder().decode(body);
    if (kind === "status") {
      this.#presence.handleStatus(node, text);
      if (text === "online") {
        // The new node needs our sequence numbers and clock before our next event reaches it.
        this.#publisher.sendHeartbeatSoon();
      } else {
        this.#inbox.devices.remove(node);
        this.#inbox.signals.expireAll(node);
      }
    } else if (!retained) {
      this.#presence.handleHello(text);
    }
    this.#updateNotice();
  }

  #handleBusEvent(event: BusEvent): void {
    const { url, publish } = this.#ctx.config;
    if (!url || !publish.some((pattern) => matches(pattern, event.type))) return;
    const cameFromBroker = event.source.startsWith(`${this.#ctx.id}:`);
    if (cameFromBroker) return;
    this.#publisher.enqueue(event, this.#inbox.currentHops);
  }

  #updateNotice(): void {
    this.#ctx.notice(this.#mostImportantNotice());
  }

  #mostImportantNotice(): string | undefined {
    const { url, node } = this.#ctx.config;
    if (!url) return "Give the URL of your broker in the settings.";
    if (this.#presence.hasDuplicateName) {
      return `Another live node is called "${node}". Rename one of them.`;
    }
    const { error, subscriptions } = this.#connection;
    const connectionError = error ?? subscriptions?.firstRefusal(this.#filters);
    if (connectionError) return connectionError;
    const { nodeWithClockSkew } = this.#inbox;
    if (!nodeWithClockSkew) return undefined;
    return `Input from ${quote(nodeWithClockSkew)} is refused, because its timestamps are far ` +
      "from this machine's time. Synchronise both clocks, or update blinkbus on that node.";
  }
}

/**
 * An MQTT 5 broker enforces `MAX_PACKET_BYTES` for us, but MQTT 3.1.1 has no way to request that.
 */
function requireSizeWithinLimit({ body }: Message): void {
  if (body.length <= MAX_PACKET_BYTES) return;
  throw new Problem(413, {
    code: "mqtt-message-too-large",
    cause: "The message is larger than 1 MiB.",
    fix: "Publish a smaller message.",
  });
}

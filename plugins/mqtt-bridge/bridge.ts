import { type BusEvent, deadline, matches, messageOf, Problem } from "../../core/mod.ts";
import { Broker, type BrokerListener, type Message, RETRY_MS } from "./broker.ts";
import { Commands } from "./commands.ts";
import type { Config, Context } from "./config.ts";
import { HomeAssistant } from "./home_assistant.ts";
import { Inbox } from "./inbox.ts";
import { Nodes } from "./nodes.ts";
import { Outbox } from "./outbox.ts";
import { getStatus, publish, type Status } from "./status.ts";
import { encodeName, parseTopic } from "./topics.ts";

/** After an outage the queue waits this long, so that the other nodes have subscribed again. */
export const SETTLE_MS = 2 * RETRY_MS;
/** How long stopping waits for the queue to empty. */
const FLUSH_MS = 500;
/** The settings whose change takes a new connection. */
const CONNECTION = ["url", "node", "username", "password", "caFile"] as const;

/** Runs the bridge until its plugin stops. Without a URL it connects nowhere. */
export function startBridge(ctx: Context): void {
  const bridge = new Bridge(ctx);
  ctx.serve(getStatus, () => bridge.status);
  ctx.serve(publish, ({ body }) => bridge.send(body.topic, body.payload ?? "", body.retain));
  ctx.onConfig((previous) => bridge.followConfig(previous));
  bridge.start();
}

/** Passes what the broker says to the part that it concerns, and the bus's events to the outbox. */
class Bridge implements BrokerListener {
  #ctx: Context;
  #broker: Broker;
  #outbox: Outbox;
  #inbox: Inbox;
  #commands: Commands;
  #nodes: Nodes;
  #homeAssistant: HomeAssistant;
  #counts: Pick<Status, "received" | "refused" | "lastRefusal"> = { received: 0, refused: 0 };
  #wasDown = false;
  #settling: Disposable | undefined;

  constructor(ctx: Context) {
    this.#ctx = ctx;
    this.#broker = new Broker(ctx, this);
    this.#outbox = new Outbox(this.#broker, ctx.config.queueLimit);
    this.#inbox = new Inbox(ctx);
    this.#commands = new Commands(ctx);
    this.#nodes = new Nodes(this.#broker, ctx.config.node);
    this.#homeAssistant = new HomeAssistant(ctx, this.#broker);
  }

  get status(): Status {
    const { connected, error } = this.#broker;
    const { queued, sent, dropped, lastDrop } = this.#outbox;
    return {
      connection: connected ? "connected" : this.#ctx.config.url ? "connecting" : "unconfigured",
      error,
      duplicate: this.#nodes.duplicate,
      queued,
      sent,
      dropped,
      lastDrop,
      ...this.#counts,
      nodes: this.#nodes.list(),
    };
  }

  start(): void {
    this.#ctx.on("*", (event) => this.#publish(event));
    // Keys come up before their devices go, which are the first things that a stop takes away.
    this.#ctx.signal.addEventListener("abort", () => this.#inbox.devices.remove());
    this.#ctx.onStop(async () => {
      await deadline(this.#outbox.idle(), FLUSH_MS, "not flushed").catch(() => {});
      const { queued } = this.#outbox;
      if (queued > 0) this.#ctx.log(`Stopped with ${queued} events unsent.`);
      await this.#broker.close();
    });
    this.#broker.open();
    this.#showNotice();
  }

  /** Publishes now or not at all, as a late command would come out of the blue. */
  send(topic: string, payload: unknown, retain?: boolean): void {
    const { connected, error = "The MQTT bridge has no connection." } = this.#broker;
    if (!connected) throw new Problem(409, error);
    this.#broker.send(topic, typeof payload === "string" ? payload : JSON.stringify(payload), {
      retain,
    });
  }

  /** Takes a new config. The queue stays, and so does the connection if it can. */
  async followConfig(previous: Config): Promise<void> {
    const { config } = this.#ctx;
    if (CONNECTION.some((name) => config[name] !== previous[name])) {
      await this.#broker.reopen();
      this.#nodes = new Nodes(this.#broker, config.node);
    } else if (JSON.stringify(config.receive) !== JSON.stringify(previous.receive)) {
      this.#inbox.devices.remove();
      if (this.#broker.connected) this.#subscribe();
    }
    this.#outbox.limit = config.queueLimit;
    if (!config.allowLights) this.#commands.releaseLights();
    this.#homeAssistant.followConfig();
    this.#showNotice();
  }

  up(): void {
    this.#subscribe();
    this.#nodes.announce();
    this.#homeAssistant.connected();
    if (this.#wasDown) this.#settling = this.#ctx.after(SETTLE_MS, () => this.#outbox.resume());
    else this.#outbox.resume();
    this.#showNotice();
  }

  down(): void {
    this.#wasDown = true;
    this.#settling?.[Symbol.dispose]();
    this.#outbox.pause();
    this.#nodes.forget();
    this.#inbox.devices.remove();
    this.#showNotice();
  }

  async message(message: Message): Promise<void> {
    if (this.#ctx.signal.aborted) return;
    try {
      const { node, kind, rest } = parseTopic(message.topic);
      if (kind === "events") {
        if (this.#inbox.take(node, rest, message)) this.#counts.received++;
      } else if (kind === "commands") {
        await this.#commands.obey(rest, message);
        this.#counts.received++;
      } else {
        this.#hearPresence(node, kind, message);
      }
    } catch (error) {
      this.#counts.refused++;
      this.#counts.lastRefusal = `${message.topic.slice(0, 200)}: ${messageOf(error)}`;
    }
  }

  #subscribe(): void {
    const parts = [this.#nodes, this.#commands, this.#inbox];
    this.#broker.subscribe(parts.flatMap(({ filters }) => filters));
  }

  #hearPresence(node: string, kind: string, { body, retained }: Message): void {
    const text = new TextDecoder().decode(body);
    if (kind === "status") {
      this.#nodes.hearStatus(node, text);
      if (text !== "online") this.#inbox.devices.remove(node);
    } else if (!retained) {
      this.#nodes.hearHello(text);
    }
    this.#showNotice();
  }

  #publish(event: BusEvent): void {
    const { url, publish } = this.#ctx.config;
    if (!url || !publish.some((pattern) => matches(pattern, event.type))) return;
    if (event.source.startsWith(`${this.#ctx.id}:`)) return;
    const { payload = null, ...rest } = this.#ctx.makePublic(event);
    this.#outbox.add(
      `events/${encodeName(event.type)}`,
      JSON.stringify({ ...rest, payload, hops: this.#inbox.hops || undefined }),
    );
  }

  #showNotice(): void {
    if (!this.#ctx.config.url) {
      return this.#ctx.notice("Give the URL of your broker in the settings.");
    }
    const duplicate = `Another live node is called "${this.#ctx.config.node}". Rename one of them.`;
    this.#ctx.notice(this.#nodes.duplicate ? duplicate : this.#broker.error);
  }
}

import { type BusEvent, matches, messageOf, Problem, quote, withTimeout } from "../../core/mod.ts";
import { Broker, type BrokerListener, MAX_PACKET_BYTES, type Message, RETRY_MS } from "./broker.ts";
import { Commands } from "./commands.ts";
import type { Config, Context } from "./config.ts";
import { HomeAssistant } from "./home_assistant.ts";
import { Inbox } from "./inbox.ts";
import { Nodes } from "./nodes.ts";
import { Outbox } from "./outbox.ts";
import { Publisher } from "./publisher.ts";
import { Reader } from "./reader.ts";
import { getStatus, publish, read, type Status } from "./status.ts";
import { covers, parseTopic } from "./topics.ts";

/** After an outage the queue waits this long, so that the other nodes have subscribed again. */
export const SETTLE_MS = 2 * RETRY_MS;
/** How long stopping waits for the queue to empty. */
const FLUSH_MS = 500;
/** The settings whose change takes a new connection. */
const CONNECTION = [
  "url",
  "node",
  "username",
  "password",
  "caFile",
  "certFile",
  "keyFile",
] as const;

/** Runs the bridge until its plugin stops. Without a URL it connects nowhere. */
export function startBridge(ctx: Context): void {
  const bridge = new Bridge(ctx);
  ctx.serve(getStatus, () => bridge.status);
  ctx.serve(publish, ({ body }) => bridge.send(body.topic, body.payload ?? "", body.retain));
  ctx.serve(read, async ({ body }) => ({ payload: await bridge.read(body.topic) }));
  ctx.onConfig((previous) => bridge.followConfig(previous));
  bridge.start();
}

/** Passes what the broker says to the part that it concerns, and the bus's events to the outbox. */
class Bridge implements BrokerListener {
  #ctx: Context;
  #broker: Broker;
  #outbox: Outbox;
  #publisher: Publisher;
  #inbox: Inbox;
  #reader: Reader;
  #commands: Commands;
  #nodes: Nodes;
  #homeAssistant: HomeAssistant;
  #counts: Pick<Status, "missed" | "received" | "refused" | "lastRefusal"> = {
    missed: 0,
    received: 0,
    refused: 0,
  };
  /** The bridge's own subscriptions, as against the reader's. */
  #filters: string[] = [];
  #wasDown = false;
  #settling: Disposable | undefined;

  constructor(ctx: Context) {
    this.#ctx = ctx;
    this.#broker = new Broker(ctx, this);
    this.#outbox = new Outbox(this.#broker, ctx.config.queueLimit);
    this.#publisher = new Publisher(ctx, this.#broker, this.#outbox);
    this.#inbox = new Inbox(ctx, (count, cause) => {
      this.#counts.missed += count;
      this.#outbox.countDrop(cause, count);
    });
    this.#reader = new Reader(ctx, {
      changed: () => this.#subscribe(),
      verdict: (topic) => this.#broker.subscriptions?.verdict(this.#filterFor(topic)),
    });
    this.#commands = new Commands(ctx);
    this.#nodes = new Nodes(this.#broker, ctx.config.node);
    this.#homeAssistant = new HomeAssistant(ctx, this.#broker);
  }

  get status(): Status {
    const { connected, protocol, error } = this.#broker;
    const { queued, sent, dropped, lastDrop } = this.#outbox;
    return {
      connection: connected ? "connected" : this.#ctx.config.url ? "connecting" : "unconfigured",
      protocol,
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
      await withTimeout(this.#outbox.idle(), FLUSH_MS, "not flushed").catch(() => {});
      const { queued } = this.#outbox;
      if (queued > 0) this.#ctx.log(`Stopped with ${queued} events unsent.`);
      await this.#broker.close();
    });
    this.#broker.open();
    this.#logUnusedQuery();
    this.#showNotice();
  }

  /** Publishes now or not at all, as a late command would come out of the blue. */
  send(topic: string, payload: unknown, retain?: boolean): void {
    this.#requireConnection();
    this.#broker.send(topic, typeof payload === "string" ? payload : JSON.stringify(payload), {
      retain,
    });
  }

  /** The text of the last message on `topic`. */
  read(topic: string): Promise<string | null> {
    this.#requireConnection();
    return this.#reader.read(topic);
  }

  /** Takes a new config. The queue stays, and so does the connection if it can. */
  async followConfig(previous: Config): Promise<void> {
    const { config } = this.#ctx;
    if (CONNECTION.some((name) => config[name] !== previous[name])) {
      await this.#broker.reopen();
      this.#logUnusedQuery();
      this.#nodes = new Nodes(this.#broker, config.node);
      this.#reader.forget();
    }
    if (JSON.stringify(config.receive) !== JSON.stringify(previous.receive)) {
      this.#inbox.reset();
      this.#subscribe();
    }
    this.#outbox.limit = config.queueLimit;
    if (!config.allowLights) this.#commands.releaseLights();
    this.#homeAssistant.followConfig();
    this.#showNotice();
  }

  up(): void {
    this.#subscribe();
    this.#homeAssistant.connected();
    if (this.#wasDown) this.#settling = this.#ctx.after(SETTLE_MS, () => this.#resume());
    else this.#resume();
    this.#nodes.announce();
    this.#showNotice();
  }

  down(suspect?: boolean): void {
    this.#wasDown = true;
    this.#settling?.[Symbol.dispose]();
    this.#outbox.pause({ suspect });
    this.#nodes.forget();
    this.#inbox.devices.remove();
    this.#showNotice();
  }

  async message(message: Message): Promise<void> {
    if (this.#ctx.signal.aborted) return;
    this.#reader.hear(message);
    if (!this.#filters.some((filter) => covers(filter, message.topic))) return;
    const { skewed } = this.#inbox;
    try {
      if (message.body.length > MAX_PACKET_BYTES) throw new Problem(413, "It is over 1 MiB.");
      const { node, kind, rest } = parseTopic(message.topic);
      if (kind === "events") {
        if (this.#inbox.take(node, rest, message)) this.#counts.received++;
      } else if (kind === "sent") {
        this.#inbox.takeReport(node, message);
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
    if (this.#inbox.skewed !== skewed) this.#showNotice();
  }

  #logUnusedQuery(): void {
    if (!/^mqtts?:[^?]*\?./.test(this.#ctx.config.url)) return;
    this.#ctx.log(
      "The URL's query is not sent, as only ws:// and wss:// can carry one. If the broker needs " +
        "a token, put it in username or password.",
    );
  }

  #requireConnection(): void {
    const { connected, error = "The MQTT bridge has no connection." } = this.#broker;
    if (!connected) throw new Problem(409, error);
  }

  #resume(): void {
    this.#outbox.resume();
    this.#publisher.report();
    this.#publisher.reportSoon();
  }

  #subscribe(): void {
    const { subscriptions } = this.#broker;
    this.#filters = [this.#nodes, this.#commands, this.#inbox].flatMap(({ filters }) => filters);
    subscriptions?.set(this.#filters, this.#reader.topics.map((topic) => this.#filterFor(topic)));
    Promise.all(this.#filters.map((filter) => subscriptions?.verdict(filter)))
      .then(() => this.#ctx.signal.aborted || this.#showNotice());
  }

  /** A second subscription could bring a command or an event twice, so a read shares ours. */
  #filterFor(topic: string): string {
    const filters = [...this.#commands.filters, ...this.#inbox.filters];
    return filters.find((filter) => covers(filter, topic)) ?? topic;
  }

  #hearPresence(node: string, kind: string, { body, retained }: Message): void {
    const text = new TextDecoder().decode(body);
    if (kind === "status") {
      this.#nodes.hearStatus(node, text);
      // A newcomer learns our counts and our clock before it needs them.
      if (text === "online") this.#publisher.reportSoon();
      else {
        this.#inbox.devices.remove(node);
        this.#inbox.signals.end(node);
      }
    } else if (!retained) {
      this.#nodes.hearHello(text);
    }
    this.#showNotice();
  }

  #publish(event: BusEvent): void {
    const { url, publish } = this.#ctx.config;
    if (!url || !publish.some((pattern) => matches(pattern, event.type))) return;
    if (event.source.startsWith(`${this.#ctx.id}:`)) return;
    this.#publisher.add(event, this.#inbox.hops);
  }

  #showNotice(): void {
    if (!this.#ctx.config.url) {
      return this.#ctx.notice("Give the URL of your broker in the settings.");
    }
    const duplicate = `Another live node is called "${this.#ctx.config.node}". Rename one of them.`;
    const { error, subscriptions } = this.#broker;
    const skewed = this.#inbox.skewed &&
      `Input from ${quote(this.#inbox.skewed)} is refused, as its time is far from this ` +
        "machine's. Set both clocks right, or update blinkbus there.";
    const fault = error ?? subscriptions?.refusal(this.#filters) ?? skewed;
    this.#ctx.notice(this.#nodes.duplicate ? duplicate : fault);
  }
}

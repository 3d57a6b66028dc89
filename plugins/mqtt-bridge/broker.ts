import mqtt, { type MqttClient } from "mqtt";
import { Socket } from "node:net";
import { deadline, decodeText, messageOf } from "../../core/mod.ts";
import type { Context } from "./config.ts";
import { topicOf } from "./topics.ts";

/** How soon a lost connection is tried again. */
export const RETRY_MS = 1000;
/** The largest message that the broker may send us. It discards the rest. */
export const MAX_PACKET_BYTES = 1 << 20;
const RETRY_REFUSED_MS = 10_000;
const KEEP_ALIVE_S = 15;
const GOODBYE_MS = 1000;
/** Mosquitto's allowance of unacknowledged messages; a broker may state a smaller one. */
const WINDOW = 20;

/** A message from the broker. */
export interface Message {
  topic: string;
  body: Uint8Array;
  /** Whether it was published to be retained, however long ago. */
  retained: boolean;
}

/** What the connection reports. */
export interface BrokerListener {
  up(): void;
  down(): void;
  message(message: Message): void;
}

/**
 * The connection, made anew whenever it is lost. Each one has a clean session, so the broker keeps
 * no command for later, and a client of its own, so the library keeps no queue beside the outbox.
 */
export class Broker {
  /** Tells this run from any other, even under the same node name. */
  readonly instance: string = crypto.getRandomValues(new Uint8Array(7)).toHex();
  /** Why there is no connection. */
  error: string | undefined;
  #ctx: Context;
  #listener: BrokerListener;
  #ca: string | undefined;
  #client: MqttClient | undefined;
  /** The node's name on this connection, and what it follows. */
  #node = "";
  #filters: string[] = [];
  #retry: Disposable | undefined;

  constructor(ctx: Context, listener: BrokerListener) {
    this.#ctx = ctx;
    this.#listener = listener;
    this.#ca = readCertificate(ctx.config.caFile);
  }

  get connected(): boolean {
    return this.#client?.connected ?? false;
  }

  /** How many messages may await acknowledgement. */
  get window(): number {
    return Math.min(WINDOW, this.#client?.serverProperties?.receiveMaximum ?? WINDOW);
  }

  /** Connects, and keeps doing so until `close`. Without a URL it does nothing. */
  open(): void {
    const { url, node, username, password } = this.#ctx.config;
    if (!url) return;
    [this.#node, this.#filters] = [node, []];
    const client = this.#client = mqtt.connect(url, {
      // Version 5 can tell a live message that is retained, and why a message is refused.
      protocolVersion: 5,
      clientId: `blinkbus${this.instance}`,
      username: username || undefined,
      password: password || undefined,
      ca: this.#ca,
      keepalive: KEEP_ALIVE_S,
      reschedulePings: false,
      timerVariant: "native",
      connectTimeout: 10_000,
      reconnectPeriod: 0,
      writeCache: false,
      will: { topic: topicOf(node, "status"), payload: "offline", retain: true, qos: 1 },
      properties: { maximumPacketSize: MAX_PACKET_BYTES },
    });
    // Without this, a key that follows another closely waits for TCP's delayed acknowledgement.
    if (client.stream instanceof Socket) client.stream.setNoDelay();

    let heardAt = Date.now();
    client.on("packetreceive", () => {
      // Pings are answered all the while, so after such a silence we were suspended, and what lies
      // in the socket is old. Only the wall clock counts a suspend.
      const slept = Date.now() - heardAt > 2000 * KEEP_ALIVE_S;
      if (slept) this.#lost(client, new Error("the connection was silent for too long"));
      heardAt = Date.now();
    });
    client.on("connect", () => {
      if (client !== this.#client) return;
      this.error = undefined;
      this.#listener.up();
    });
    client.on("message", (topic, body, { retain }) => {
      if (client === this.#client) this.#listener.message({ topic, body, retained: retain });
    });
    client.on("error", (error) => this.#lost(client, error));
    client.on("close", () => this.#lost(client, new Error("the connection was closed")));
  }

  /** Connects as the config now says. If it cannot, it throws and stays as it is. */
  async reopen(): Promise<void> {
    this.#ca = readCertificate(this.#ctx.config.caFile);
    const closing = this.close();
    this.error = undefined;
    this.#listener.down();
    await closing;
    this.open();
  }

  /** Follows just these filters until the connection is lost. Our own messages do not come back. */
  subscribe(filters: string[]): void {
    const client = this.#client;
    const gone = this.#filters.filter((filter) => !filters.includes(filter));
    const added = filters.filter((filter) => !this.#filters.includes(filter));
    const check = (error?: Error | null): void => void (error && this.#lost(client!, error));
    this.#filters = filters;
    if (gone.length > 0) client?.unsubscribe(gone, check);
    if (added.length > 0) client?.subscribe(added, { qos: 0, nl: true, rap: true }, check);
  }

  /** Publishes if there is a connection, and never later. */
  send(topic: string, body: string, { retain = false } = {}): void {
    if (this.connected) this.#client?.publish(topic, body, { retain }, () => {});
  }

  /**
   * Publishes below this node's topic, and calls `answered` when the broker accepts or refuses;
   * never, if it is lost.
   */
  deliver(path: string, body: string, answered: (refusal?: Error) => void): void {
    const client = this.#client;
    client?.publish(topicOf(this.#node, path), body, { qos: 1 }, (error) => {
      if (client === this.#client) answered(error ?? undefined);
    });
  }

  /** Says `offline` and hangs up. */
  async close(): Promise<void> {
    const client = this.#client;
    this.#retry?.[Symbol.dispose]();
    this.send(topicOf(this.#node, "status"), "offline", { retain: true });
    this.#client = undefined;
    if (!client) return;
    await deadline(client.endAsync(!client.connected), GOODBYE_MS, "no goodbye").catch(() => {});
    client.stream.destroy();
  }

  #lost(client: MqttClient, error: Error): void {
    if (client !== this.#client) return;
    this.#client = undefined;
    client.end(true);
    const refused = error instanceof mqtt.ErrorWithReasonCode;
    this.error = `No connection to ${this.#ctx.config.url}: ${error.message}.${advice(error)}`;
    this.#listener.down();
    if (this.#ctx.signal.aborted) return;
    this.#retry = this.#ctx.after(refused ? RETRY_REFUSED_MS : RETRY_MS, () => this.open());
  }
}

function advice({ message }: Error): string {
  if (/not authorized|password/i.test(message)) return " Check username and password.";
  if (/certificate|issuer/i.test(message)) return " Check caFile, and the host name in url.";
  if (/protocol version/i.test(message)) return " The broker must speak MQTT 5.";
  return " Check url, and that the broker is running.";
}

function readCertificate(path: string): string | undefined {
  if (path === "") return undefined;
  try {
    const { isFile, size } = Deno.statSync(path);
    const text = isFile && size <= 1 << 20 ? decodeText(Deno.readFileSync(path), "latin1") : "";
    const found = text.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g);
    if (found) return found.join("\n").replace(/\s*[\r\n]\s*/g, "\n");
  } catch (error) {
    throw new Error(`Cannot read caFile: ${messageOf(error)}`);
  }
  throw new Error(`caFile: ${path} is not a PEM certificate. Convert it with openssl x509.`);
}

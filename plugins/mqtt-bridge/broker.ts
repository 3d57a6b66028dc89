import mqtt, { type MqttClient } from "mqtt";
import { Socket } from "node:net";
import { withTimeout } from "../../core/mod.ts";
import { type Certificates, readCertificates } from "./certificates.ts";
import type { Context } from "./config.ts";
import { Subscriptions } from "./subscriptions.ts";
import { topicOf } from "./topics.ts";

/** How soon a lost connection is tried again. */
export const RETRY_MS = 1000;
/** The largest message that the broker may send us. One that speaks MQTT 5 discards the rest. */
export const MAX_PACKET_BYTES = 1 << 20;
const RETRY_REFUSED_MS = 10_000;
const KEEP_ALIVE_S = 15;
const GOODBYE_MS = 1000;
const CLOSED = "the connection was closed";
/** Mosquitto's allowance of unacknowledged messages; a broker may state a smaller one. */
const WINDOW = 20;
/** The reason codes for a version that is not spoken, and for an answer that is not in ours. */
const WRONG_VERSION = [1, 129, 132];

/** MQTT's own numbers for 3.1.1 and 5. */
type Version = 4 | 5;

/** A message from the broker. */
export interface Message {
  topic: string;
  body: Uint8Array;
  /** Whether it was published to be retained. MQTT 3.1.1 says so only of one that was stored. */
  retained: boolean;
}

/** What the connection reports. */
export interface BrokerListener {
  up(): void;
  /** `suspect` says that the broker may have hung up to refuse a message, as MQTT 3.1.1 does. */
  down(suspect?: boolean): void;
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
  /** What the connection follows, while there is one. */
  subscriptions: Subscriptions | undefined;
  #ctx: Context;
  #listener: BrokerListener;
  #certificates: Certificates;
  #client: MqttClient | undefined;
  /** The node's name on this connection. */
  #node = "";
  /** Once MQTT 5 has worked, a connection that is merely closed is no reason to try 3.1.1. */
  #hasSpoken5 = false;
  #retry: Disposable | undefined;

  constructor(ctx: Context, listener: BrokerListener) {
    this.#ctx = ctx;
    this.#listener = listener;
    this.#certificates = readCertificates(ctx.config);
  }

  get connected(): boolean {
    return this.#client?.connected ?? false;
  }

  /** The version of MQTT in use. */
  get protocol(): "3.1.1" | "5" | undefined {
    if (!this.connected) return undefined;
    return this.#client?.options.protocolVersion === 5 ? "5" : "3.1.1";
  }

  /** How many messages may await acknowledgement. */
  get window(): number {
    return Math.min(WINDOW, this.#client?.serverProperties?.receiveMaximum ?? WINDOW);
  }

  /** Connects, and keeps doing so until `close`. Without a URL it does nothing. */
  open(version: Version = 5): void {
    const { url, node, username, password } = this.#ctx.config;
    if (!url) return;
    this.#node = node;
    const client = this.#client = mqtt.connect(url, {
      // Version 5 is tried first: it can tell a live message that is retained, and why a message is refused.
      protocolVersion: version,
      clientId: `blinkbus${this.instance}`,
      username: username || undefined,
      password: password || undefined,
      ...this.#certificates,
      // The query is for the broker. The library would take a clientId from it.
      query: {},
      keepalive: KEEP_ALIVE_S,
      reschedulePings: false,
      timerVariant: "native",
      connectTimeout: 10_000,
      reconnectPeriod: 0,
      writeCache: false,
      will: { topic: topicOf(node, "status"), payload: "offline", retain: true, qos: 1 },
      properties: version === 5 ? { maximumPacketSize: MAX_PACKET_BYTES } : undefined,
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
      this.subscriptions = new Subscriptions(client);
      this.#hasSpoken5 = version === 5;
      this.#listener.up();
    });
    client.on("message", (topic, body, { retain }) => {
      if (client === this.#client) this.#listener.message({ topic, body, retained: retain });
    });
    client.on("error", (error) => this.#lost(client, error));
    // The library keeps quiet about an error without a code, such as a WebSocket's 401.
    client.stream.on("error", (error) => this.#lost(client, error));
    client.on("close", () => this.#lost(client, new Error(CLOSED)));
  }

  /** Connects as the config now says. If it cannot, it throws and stays as it is. */
  async reopen(): Promise<void> {
    this.#certificates = readCertificates(this.#ctx.config);
    this.#hasSpoken5 = false;
    const closing = this.close();
    this.error = undefined;
    this.#listener.down();
    await closing;
    this.open();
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
      // The library also fails whatever is unanswered when it gives up on a connection.
      const isAnswer = !error || error instanceof mqtt.ErrorWithReasonCode;
      if (isAnswer && client === this.#client) answered(error ?? undefined);
    });
  }

  /** Says `offline` and hangs up. */
  async close(): Promise<void> {
    const client = this.#client;
    this.#retry?.[Symbol.dispose]();
    this.send(topicOf(this.#node, "status"), "offline", { retain: true });
    this.#client = this.subscriptions = undefined;
    if (!client) return;
    await withTimeout(client.endAsync(!client.connected), GOODBYE_MS, "no goodbye").catch(() => {});
    client.stream.destroy();
  }

  #lost(client: MqttClient, error: Error): void {
    if (client !== this.#client) return;
    const wasUp = this.subscriptions !== undefined;
    this.#client = this.subscriptions = undefined;
    client.end(true);
    const is5 = client.options.protocolVersion === 5;
    const refused = error instanceof mqtt.ErrorWithReasonCode;
    const hungUp = error.message === CLOSED || /ECONNRESET|EPIPE/.test(error.message);
    const mayBeOld = refused ? WRONG_VERSION.includes(error.code) : hungUp && !this.#hasSpoken5;
    if (is5 && !wasUp && mayBeOld && !this.#ctx.signal.aborted) return this.open(4);

    // The path and the query may hold a secret.
    const [address] = /^\w+:\/\/[^/?]*|/.exec(this.#ctx.config.url)!;
    this.error = `No connection to ${address}: ${error.message}.${advice(error, address)}`;
    this.#listener.down(!is5 && hungUp);
    if (this.#ctx.signal.aborted) return;
    this.#retry = this.#ctx.after(refused ? RETRY_REFUSED_MS : RETRY_MS, () => this.open());
  }
}

function advice({ message }: Error, address: string): string {
  const certificate = " If it asks for a client certificate, check certFile and keyFile.";
  if (/not authorized|password/i.test(message)) return " Check username and password.";
  if (/alert/i.test(message)) return ` The broker refused TLS.${certificate}`;
  if (/certificate|issuer/i.test(message)) return " Check caFile, and the host name in url.";
  if (/protocol version/i.test(message)) return " The broker must speak MQTT 5 or 3.1.1.";
  const mayWantOne = /^(mqtts|wss)/.test(address) && !/ECONNREFUSED|ENOTFOUND/.test(message);
  return ` Check url, and that the broker is running.${mayWantOne ? certificate : ""}`;
}

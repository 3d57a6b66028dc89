import mqtt, { type MqttClient } from "mqtt";
import { Socket } from "node:net";
import { causeAndFix, type ErrorDetails, withTimeout } from "../../../core/mod.ts";
import { type Certificates, readCertificates } from "./certificates.ts";
import type { Context } from "../config.ts";
import { topicOf } from "../topics.ts";
import { ConnectionClosedError, explainConnectionError, wasClosedByBroker } from "./errors.ts";
import { Subscriptions } from "./subscriptions.ts";

/** How long to wait before reconnecting after the connection is lost. */
export const RECONNECT_MS = 1000;
/** The largest packet that we accept. An MQTT 5 broker discards larger packets for us. */
export const MAX_PACKET_BYTES = 1024 * 1024;
/** How long to wait before reconnecting after the broker has refused the connection. */
const RECONNECT_AFTER_REFUSAL_MS = 10_000;
const CONNECT_TIMEOUT_MS = 10_000;
const DISCONNECT_TIMEOUT_MS = 1000;
const KEEP_ALIVE_SECONDS = 15;
/**
 * The broker answers every keep-alive ping, so a longer silence means that this machine was asleep.
 */
const MAX_SILENCE_MS = 2 * KEEP_ALIVE_SECONDS * 1000;
/** Mosquitto's default limit on unacknowledged messages. A broker may announce a lower limit. */
const MAX_IN_FLIGHT = 20;

/** The protocol versions, numbered as in the CONNECT packet. */
const MQTT_3_1_1 = 4;
const MQTT_5 = 5;
type ProtocolVersion = typeof MQTT_3_1_1 | typeof MQTT_5;

/**
 * The client id is `blinkbus` plus the run id in hex. Brokers need to accept only 23 characters.
 */
const RUN_ID_BYTES = 7;

/** The reason codes that suggest a broker without MQTT 5. */
const WRONG_VERSION_CODES = [
  1, // Unacceptable protocol version (MQTT 3.1.1)
  129, // Malformed packet, as when the answer is in another version
  132, // Unsupported protocol version (MQTT 5)
];

/** A message from the broker. */
export interface Message {
  topic: string;
  body: Uint8Array;
  /**
   * Whether the message was published with the retain flag. With MQTT 3.1.1 this is true only for
   * the stored copy that a new subscription receives.
   */
  retained: boolean;
}

/** Receives the events of a `BrokerConnection`. */
export interface ConnectionListener {
  onConnect(): void;
  /**
   * `mayBeRefusal` is true if an MQTT 3.1.1 broker closed the connection, perhaps to refuse a
   * message.
   */
  onDisconnect(mayBeRefusal?: boolean): void;
  onMessage(message: Message): void;
}

/**
 * The connection to the broker, which reconnects whenever it is lost.
 *
 * Every connection uses a clean session, so that the broker stores no commands while we are away.
 * Every connection also uses a new mqtt.js client, so that `Outbox` is the only queue of outgoing
 * messages.
 */
export class BrokerConnection {
  /** A random id that distinguishes this run of the bridge from others with the same node name. */
  readonly runId: string = crypto.getRandomValues(new Uint8Array(RUN_ID_BYTES)).toHex();
  /** Why the last connection failed. It is undefined while connected. */
  errorDetails: ErrorDetails | undefined;
  /** The subscriptions of the current connection. It is undefined while disconnected. */
  subscriptions: Subscriptions | undefined;
  #ctx: Context;
  #listener: ConnectionListener;
  #certificates: Certificates;
  #client: MqttClient | undefined;
  /** The node name with which the connection was opened. The config may already have a new name. */
  #node = "";
  /** Once MQTT 5 has worked, a closed connection is no reason to fall back to MQTT 3.1.1. */
  #hasUsedMqtt5 = false;
  #reconnectTimer: Disposable | undefined;

  constructor(ctx: Context, listener: ConnectionListener) {
    this.#ctx = ctx;
    this.#listener = listener;
    this.#certificates = readCertificates(ctx.config);
  }

  get connected(): boolean {
    return this.#client?.connected ?? false;
  }

  /** `errorDetails` as one message. */
  get error(): string | undefined {
    return this.errorDetails && causeAndFix(this.errorDetails);
  }

  /** The version of MQTT in use. */
  get protocol(): "3.1.1" | "5" | undefined {
    if (!this.connected) return undefined;
    return this.#client?.options.protocolVersion === MQTT_5 ? "5" : "3.1.1";
  }

  /** How many QoS 1 messages may be unacknowledged at once. */
  get maxInFlight(): number {
    return Math.min(MAX_IN_FLIGHT, this.#client?.serverProperties?.receiveMaximum ?? MAX_IN_FLIGHT);
  }

  /**
   * Connects, and keeps reconnecting until `close` is called. Does nothing without a URL.
   * MQTT 5 is tried first, because it reports the retain flag of a live message and the reason
   * for refusing a message.
   */
  open(version: ProtocolVersion = MQTT_5): void {
    const { url, node, username, password } = this.#ctx.config;
    if (!url) return;
    this.#node = node;
    const client = mqtt.connect(url, {
      protocolVersion: version,
      clientId: `blinkbus${this.runId}`,
      username: username || undefined,
      password: password || undefined,
      ...this.#certificates,
      // The URL's query is meant for the broker. Without this, mqtt.js takes a clientId from it.
      query: {},
      keepalive: KEEP_ALIVE_SECONDS,
      reschedulePings: false,
      timerVariant: "native",
      connectTimeout: CONNECT_TIMEOUT_MS,
      reconnectPeriod: 0,
      writeCache: false,
      will: { topic: topicOf(node, "status"), payload: "offline", retain: true, qos: 1 },
      properties: version === MQTT_5 ? { maximumPacketSize: MAX_PACKET_BYTES } : undefined,
    });
    this.#client = client;
    // With Nagle's algorithm, the second of two quick keys would wait for TCP's delayed ACK.
    if (client.stream instanceof Socket) client.stream.setNoDelay();

    this.#disconnectAfterSuspend(client);
    client.on("connect", () => {
      if (client !== this.#client) return;
      this.errorDetails = undefined;
      this.subscriptions = new Subscriptions(client);
      this.#hasUsedMqtt5 = version === MQTT_5;
      this.#listener.onConnect();
    });
    client.on("message", (topic, body, { retain }) => {
      if (client === this.#client) this.#listener.onMessage({ topic, body, retained: retain });
    });
    client.on("error", (error) => this.#handleLoss(client, error));
    // mqtt.js does not report stream errors that have no code, such as a WebSocket's 401.
    client.stream.on("error", (error) => this.#handleLoss(client, error));
    client.on("close", () => this.#handleLoss(client, new ConnectionClosedError()));
  }

  /**
   * Reconnects with the current config. If its certificates are invalid, throws and changes
   * nothing.
   */
  async reopen(): Promise<void> {
    this.#certificates = readCertificates(this.#ctx.config);
    this.#hasUsedMqtt5 = false;
    const closing = this.close();
    this.errorDetails = undefined;
    this.#listener.onDisconnect();
    await closing;
    this.open();
  }

  /** Publishes at QoS 0. Without a connection, the message is discarded. */
  publish(topic: string, body: string, { retain = false } = {}): void {
    if (this.connected) this.#client?.publish(topic, body, { retain }, () => {});
  }

  /**
   * Publishes to `blinkbus/<node>/<path>` at QoS 1. Calls `onAck` when the broker accepts or
   * refuses the message, but not if the connection is lost first.
   */
  publishWithAck(path: string, body: string, onAck: (refusal?: Error) => void): void {
    const client = this.#client;
    client?.publish(topicOf(this.#node, path), body, { qos: 1 }, (error) => {
      // mqtt.js also fails every unacknowledged message when it gives up on a connection.
      const isFromBroker = !error || error instanceof mqtt.ErrorWithReasonCode;
      if (isFromBroker && client === this.#client) onAck(error ?? undefined);
    });
  }

  /** Publishes the status `offline` and disconnects. */
  async close(): Promise<void> {
    const client = this.#client;
    this.#reconnectTimer?.[Symbol.dispose]();
    this.publish(topicOf(this.#node, "status"), "offline", { retain: true });
    this.#detachClient();
    if (!client) return;
    const force = !client.connected;
    await withTimeout(client.endAsync(force), DISCONNECT_TIMEOUT_MS, "not closed").catch(() => {});
    client.stream.destroy();
  }

  #detachClient(): void {
    this.#client = undefined;
    this.subscriptions = undefined;
  }

  /**
   * Drops the connection after the machine has slept, because the messages in its socket are stale
   * by then.
   */
  #disconnectAfterSuspend(client: MqttClient): void {
    // This uses the wall clock, because the monotonic clock stops during sleep.
    let lastPacketAt = Date.now();
    client.on("packetreceive", () => {
      if (Date.now() - lastPacketAt > MAX_SILENCE_MS) {
        this.#handleLoss(client, new Error("the connection was silent for too long"));
      }
      lastPacketAt = Date.now();
    });
  }

  /** Falls back to MQTT 3.1.1 at once, or else reports the error and schedules a reconnect. */
  #handleLoss(client: MqttClient, error: Error): void {
    if (client !== this.#client) return;
    const wasConnected = this.subscriptions !== undefined;
    this.#detachClient();
    client.end(true);

    const usedMqtt5 = client.options.protocolVersion === MQTT_5;
    const shouldFallBack = usedMqtt5 && !wasConnected && this.#suggestsOlderBroker(error);
    if (shouldFallBack && !this.#ctx.signal.aborted) return this.open(MQTT_3_1_1);

    this.errorDetails = explainConnectionError(error, this.#ctx.config.url);
    this.#listener.onDisconnect(!usedMqtt5 && wasClosedByBroker(error));
    if (this.#ctx.signal.aborted) return;
    const wasRefused = error instanceof mqtt.ErrorWithReasonCode;
    const delayMs = wasRefused ? RECONNECT_AFTER_REFUSAL_MS : RECONNECT_MS;
    this.#reconnectTimer = this.#ctx.after(delayMs, () => this.open());
  }

  /** A broker without MQTT 5 either refuses the version or just closes the connection. */
  #suggestsOlderBroker(error: Error): boolean {
    if (error instanceof mqtt.ErrorWithReasonCode) return WRONG_VERSION_CODES.includes(error.code);
    return wasClosedByBroker(error) && !this.#hasUsedMqtt5;
  }
}

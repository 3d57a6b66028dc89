import type { BrokerConnection } from "../connection/connection.ts";

/** The limit on the total length of all queued message bodies. */
export const MAX_QUEUED_CHARACTERS = 16 * 1024 * 1024;
/**
 * A message is dropped after the broker has disconnected this many times while the message was in
 * flight, which means sent but not yet acknowledged.
 */
const MAX_DISCONNECTS = 3;

type Connection = Pick<BrokerConnection, "publishWithAck" | "maxInFlight">;

interface MessageCallbacks {
  /**
   * Returns the body to publish. It is called for every attempt, so it can add the current time.
   */
  beforeSend?(body: string): string;
  /** Called once the broker has accepted or refused the message. */
  onSettled?(): void;
}

interface QueuedMessage extends MessageCallbacks {
  /** The part of the topic after `blinkbus/<node>/`. */
  path: string;
  body: string;
  /**
   * How many times the broker has disconnected while this message was in flight, perhaps in order
   * to refuse it.
   */
  disconnects: number;
}

/**
 * The queue of outgoing events. It publishes them in order at QoS 1, keeps each until the broker
 * acknowledges it, and resends unacknowledged messages after a reconnect.
 *
 * An MQTT 3.1.1 broker can refuse a message only by disconnecting, which does not tell which
 * message it refused. The messages that were in flight are therefore resent one at a time. A
 * message that keeps causing disconnects is dropped, so that it cannot block the queue.
 */
export class Outbox {
  /** How many messages may be queued. A lower limit takes effect at the next `enqueue`. */
  limit: number;
  sent = 0;
  dropped = 0;
  /** Why the most recent message was dropped. */
  lastDrop: string | undefined;
  #connection: Connection;
  #unsent: QueuedMessage[] = [];
  #inFlight = new Set<QueuedMessage>();
  #queuedCharacters = 0;
  #paused = true;
  #onIdle: (() => void) | undefined;

  constructor(connection: Connection, limit: number) {
    this.#connection = connection;
    this.limit = limit;
  }

  /** How many messages are unsent or unacknowledged. */
  get queued(): number {
    return this.#unsent.length + this.#inFlight.size;
  }

  get paused(): boolean {
    return this.#paused;
  }

  /** Queues a message. If the queue is full, the oldest unsent messages are dropped. */
  enqueue(path: string, body: string, callbacks: MessageCallbacks = {}): void {
    this.#unsent.push({ path, body, disconnects: 0, ...callbacks });
    this.#queuedCharacters += body.length;
    while (this.#unsent.length > 0 && this.#isOverLimit()) {
      const oldest = this.#unsent.shift()!;
      this.#queuedCharacters -= oldest.body.length;
      this.countDropped("The queue was full.");
    }
    // Sending is deferred, so that writing to the socket does not delay the handling of a key.
    if (this.#unsent.length === 1) queueMicrotask(() => this.#sendQueued());
  }

  /** Starts sending. */
  resume(): void {
    this.#paused = false;
    this.#sendQueued();
  }

  /**
   * Stops sending, and moves the unacknowledged messages back to the front of the queue.
   * `mayBeRefusal` says that the broker may have disconnected in order to refuse one of them.
   */
  pause({ mayBeRefusal = false } = {}): void {
    this.#paused = true;
    if (mayBeRefusal) this.#countDisconnect();
    this.#unsent.unshift(...this.#inFlight);
    this.#inFlight.clear();
    this.#onIdle?.();
  }

  /** Resolves when the queue is empty or paused. */
  idle(): Promise<void> {
    if (this.#paused || this.queued === 0) return Promise.resolve();
    return new Promise((resolve) => {
      this.#onIdle = resolve;
    });
  }

  /** Adds lost events to the `dropped` counter. */
  countDropped(cause: string, count = 1): void {
    this.dropped += count;
    this.lastDrop = cause;
  }

  #isOverLimit(): boolean {
    return this.queued > this.limit || this.#queuedCharacters > MAX_QUEUED_CHARACTERS;
  }

  #countDisconnect(): void {
    for (const message of this.#inFlight) {
      message.disconnects++;
      if (message.disconnects < MAX_DISCONNECTS) continue;
      this.#settle(message, "it disconnects whenever this is published. Check its access rules");
    }
  }

  #sendQueued(): void {
    while (!this.#paused && this.#unsent.length > 0 && this.#canSendMore()) {
      const message = this.#unsent.shift()!;
      this.#inFlight.add(message);
      const body = message.beforeSend?.(message.body) ?? message.body;
      this.#connection.publishWithAck(message.path, body, (refusal) => {
        this.#settle(message, refusal?.message);
        if (this.queued === 0) this.#onIdle?.();
        this.#sendQueued();
      });
    }
  }

  #canSendMore(): boolean {
    const [oldest] = this.#inFlight;
    if (!oldest) return true;
    // A message that may have caused a disconnect is sent alone, so that another disconnect is not
    // counted against other messages.
    if (oldest.disconnects > 0) return false;
    return this.#inFlight.size < this.#connection.maxInFlight;
  }

  /** Removes a message from the queue, and counts it as sent, or as dropped if it was refused. */
  #settle(message: QueuedMessage, refusal: string | undefined): void {
    this.#inFlight.delete(message);
    this.#queuedCharacters -= message.body.length;
    if (refusal) this.countDropped(`The broker refused ${message.path}: ${refusal}.`);
    else this.sent++;
    message.onSettled?.();
  }
}

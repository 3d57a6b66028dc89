import type { Broker } from "./broker.ts";

/** The most characters of JSON that wait for the broker. */
export const MAX_QUEUED_CHARACTERS = 16 << 20;

interface Letter {
  topic: string;
  body: string;
}

/** The events on their way out, each kept until the broker has acknowledged it. */
export class Outbox {
  /** How many may wait. A lower one applies from the next message on. */
  limit: number;
  sent = 0;
  dropped = 0;
  lastDrop: string | undefined;
  #broker: Pick<Broker, "deliver" | "window">;
  #waiting: Letter[] = [];
  #flying = new Set<Letter>();
  #characters = 0;
  #paused = true;
  #onIdle: (() => void) | undefined;

  constructor(broker: Pick<Broker, "deliver" | "window">, limit: number) {
    this.#broker = broker;
    this.limit = limit;
  }

  get queued(): number {
    return this.#waiting.length + this.#flying.size;
  }

  /** Queues a message. When the queue is full, the oldest that is not yet on its way is dropped. */
  add(topic: string, body: string): void {
    this.#waiting.push({ topic, body });
    this.#characters += body.length;
    while (
      this.#waiting.length > 0 &&
      (this.queued > this.limit || this.#characters > MAX_QUEUED_CHARACTERS)
    ) {
      this.#characters -= this.#waiting.shift()!.body.length;
      this.#drop("The queue was full.");
    }
    // The socket is kept off the path of a key.
    if (this.#waiting.length === 1) queueMicrotask(() => this.#pump());
  }

  /** Starts sending. */
  resume(): void {
    this.#paused = false;
    this.#pump();
  }

  /** Stops sending, and takes back what was not acknowledged. */
  pause(): void {
    this.#paused = true;
    this.#waiting.unshift(...this.#flying);
    this.#flying.clear();
    this.#onIdle?.();
  }

  /** Resolves when all is sent, or nothing more can be. */
  idle(): Promise<void> {
    if (this.#paused || this.queued === 0) return Promise.resolve();
    return new Promise((resolve) => this.#onIdle = resolve);
  }

  #pump(): void {
    while (!this.#paused && this.#waiting.length > 0 && this.#flying.size < this.#broker.window) {
      const letter = this.#waiting.shift()!;
      this.#flying.add(letter);
      this.#broker.deliver(letter.topic, letter.body, (refusal) => {
        this.#flying.delete(letter);
        this.#characters -= letter.body.length;
        if (refusal) this.#drop(`The broker refused ${letter.topic}: ${refusal.message}.`);
        else this.sent++;
        if (this.queued === 0) this.#onIdle?.();
        this.#pump();
      });
    }
  }

  #drop(cause: string): void {
    this.dropped++;
    this.lastDrop = cause;
  }
}

import type { Broker } from "./broker.ts";

/** The most characters of JSON that wait for the broker. */
export const MAX_QUEUED_CHARACTERS = 16 << 20;
/** How often the broker may hang up on a message before that counts as a refusal. */
const MAX_HANG_UPS = 3;

/** What the sender of a message does on its way. */
interface Hooks {
  /** Gives the body as it is to leave, each time that it does. */
  finish?(body: string): string;
  /** Called once the broker has accepted or refused it. */
  answered?(): void;
}

interface Letter extends Hooks {
  topic: string;
  body: string;
  hangUps: number;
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

  get paused(): boolean {
    return this.#paused;
  }

  /** Queues a message. When the queue is full, the oldest that is not yet on its way is dropped. */
  add(topic: string, body: string, hooks: Hooks = {}): void {
    this.#waiting.push({ topic, body, hangUps: 0, ...hooks });
    this.#characters += body.length;
    while (
      this.#waiting.length > 0 &&
      (this.queued > this.limit || this.#characters > MAX_QUEUED_CHARACTERS)
    ) {
      this.#characters -= this.#waiting.shift()!.body.length;
      this.countDrop("The queue was full.");
    }
    // The socket is kept off the path of a key.
    if (this.#waiting.length === 1) queueMicrotask(() => this.#pump());
  }

  /** Starts sending. */
  resume(): void {
    this.#paused = false;
    this.#pump();
  }

  /** Stops sending, and takes back what was not acknowledged, which may be why if `suspect`. */
  pause({ suspect = false } = {}): void {
    this.#paused = true;
    for (const letter of suspect ? this.#flying : []) {
      if (++letter.hangUps < MAX_HANG_UPS) continue;
      this.#settle(letter, "it hangs up on it. Check its access rules");
    }
    this.#waiting.unshift(...this.#flying);
    this.#flying.clear();
    this.#onIdle?.();
  }

  /** Resolves when all is sent, or nothing more can be. */
  idle(): Promise<void> {
    if (this.#paused || this.queued === 0) return Promise.resolve();
    return new Promise((resolve) => this.#onIdle = resolve);
  }

  /** Counts events as lost. */
  countDrop(cause: string, count = 1): void {
    this.dropped += count;
    this.lastDrop = cause;
  }

  #pump(): void {
    while (!this.#paused && this.#waiting.length > 0 && this.#hasRoom()) {
      const letter = this.#waiting.shift()!;
      this.#flying.add(letter);
      this.#broker.deliver(letter.topic, letter.finish?.(letter.body) ?? letter.body, (refusal) => {
        this.#settle(letter, refusal?.message);
        if (this.queued === 0) this.#onIdle?.();
        this.#pump();
      });
    }
  }

  /** A suspect travels alone, so that no other takes the blame. */
  #hasRoom(): boolean {
    const [first] = this.#flying;
    return !first || first.hangUps === 0 && this.#flying.size < this.#broker.window;
  }

  #settle(letter: Letter, refusal: string | undefined): void {
    this.#flying.delete(letter);
    this.#characters -= letter.body.length;
    if (refusal) this.countDrop(`The broker refused ${letter.topic}: ${refusal}.`);
    else this.sent++;
    letter.answered?.();
  }
}

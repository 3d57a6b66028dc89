import type { Handle } from "./system.ts";

interface LinkOptions {
  /** Sends the lights as they are at that moment. */
  send(handle: Handle): Promise<unknown>;
  /** If given, reports are read. */
  onReport?(report: Uint8Array): void;
  onSent(): void;
  /** Called once; the link then does nothing more. An unplug arrives this way. */
  onFailure(error: unknown): void;
}

/** An open device. One write is under way at a time, and changes made meanwhile share the next. */
export class Link {
  readonly reading: boolean;
  #handle: Handle;
  #options: LinkOptions;
  #writing: Promise<void> | undefined;
  #stale = false;
  #failed = false;
  #closed: Promise<boolean> | undefined;

  constructor(handle: Handle, options: LinkOptions) {
    this.#handle = handle;
    this.#options = options;
    this.reading = options.onReport !== undefined;
    handle.on("error", (error) => this.#fail(error));
    // Reports are still read while it closes, as the last write may wait for an answer.
    if (options.onReport) handle.on("data", (report) => this.#failed || options.onReport?.(report));
  }

  /** Has the lights sent soon. */
  update(): void {
    if (this.#closed) return;
    this.#stale = true;
    this.#writing ??= this.#write();
  }

  /** Finishes what is to be written, closes, and tells whether all of it arrived. */
  close(): Promise<boolean> {
    return this.#closed ??= (async () => {
      await this.#writing;
      await this.#handle.close().catch(() => {});
      return !this.#failed;
    })();
  }

  async #write(): Promise<void> {
    // Lets the lights of one frame go out in one report.
    await undefined;
    try {
      while (this.#stale && !this.#failed) {
        this.#stale = false;
        await this.#options.send(this.#handle);
        this.#options.onSent();
      }
    } catch (error) {
      this.#fail(error);
    }
    this.#writing = undefined;
  }

  #fail(error: unknown): void {
    this.#failed = true;
    if (this.#closed) return;
    this.close();
    this.#options.onFailure(error);
  }
}

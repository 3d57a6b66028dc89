import type { HidHandle } from "./system.ts";

interface ConnectionOptions {
  /** Writes the current state of the lights to the device. */
  writeLights(handle: HidHandle): Promise<unknown>;
  /**
   * Receives each HID report that the device sends. Without this callback, the device is not read.
   */
  onReport?(report: Uint8Array): void;
  /** Called after each successful `writeLights`. */
  onWritten(): void;
  /** Called at the first error, which is often an unplug. The connection then closes itself. */
  onFailure(error: unknown): void;
}

/**
 * An open HID device. Only one write runs at a time, and all changes made during a write are sent
 * together in the next write, so a slow device builds up no backlog.
 */
export class Connection {
  readonly isReading: boolean;
  #handle: HidHandle;
  #options: ConnectionOptions;
  #writeLoop: Promise<void> | undefined;
  #isWritePending = false;
  #hasFailed = false;
  #closing: Promise<boolean> | undefined;

  constructor(handle: HidHandle, options: ConnectionOptions) {
    this.#handle = handle;
    this.#options = options;
    this.isReading = options.onReport !== undefined;
    handle.on("error", (error) => this.#fail(error));
    if (!this.isReading) return;
    // Reports are still delivered while closing, because the last write may wait for a response.
    handle.on("data", (report) => {
      if (!this.#hasFailed) options.onReport?.(report);
    });
  }

  /** Schedules a write of the lights. */
  requestWrite(): void {
    if (this.#closing) return;
    this.#isWritePending = true;
    this.#writeLoop ??= this.#writeWhilePending();
  }

  /** Finishes any pending write and closes the device. Returns whether there was no error. */
  close(): Promise<boolean> {
    this.#closing ??= this.#flushAndClose();
    return this.#closing;
  }

  async #flushAndClose(): Promise<boolean> {
    await this.#writeLoop;
    await this.#handle.close().catch(() => {});
    return !this.#hasFailed;
  }

  async #writeWhilePending(): Promise<void> {
    // Wait for the caller to finish, so that all lights of one frame go out in one report.
    await Promise.resolve();
    try {
      while (this.#isWritePending && !this.#hasFailed) {
        this.#isWritePending = false;
        await this.#options.writeLights(this.#handle);
        this.#options.onWritten();
      }
    } catch (error) {
      this.#fail(error);
    }
    this.#writeLoop = undefined;
  }

  #fail(error: unknown): void {
    this.#hasFailed = true;
    if (this.#closing) return;
    this.close();
    this.#options.onFailure(error);
  }
}

import { messageOf, Problem } from "../../core/mod.ts";
import type { Bytes } from "./stage.ts";

/** A `Spool` moves its bytes to a temporary file when it holds more than this (1 MiB). */
export const MEMORY_BYTES = 1 << 20;
/**
 * How much is read back at a time. The dump of one chunk stays in memory while a client is slow.
 */
const CHUNK_BYTES = 64 * 1024;

/** Stores bytes until they are read back, in memory at first and then in a temporary file. */
export class Spool implements Disposable {
  #buffer = new Uint8Array(MEMORY_BYTES);
  #length = 0;
  #file: Deno.FsFile | undefined;

  /** Adds `bytes`, or throws a 507 if the temporary file cannot be written. */
  write(bytes: Uint8Array): void {
    while (bytes.length > 0) {
      if (this.#length === MEMORY_BYTES) this.#flushToFile();
      const part = bytes.subarray(0, MEMORY_BYTES - this.#length);
      this.#buffer.set(part, this.#length);
      this.#length += part.length;
      bytes = bytes.subarray(part.length);
    }
  }

  /** Ends the writing, and returns all the bytes. Each chunk is overwritten by the next. */
  read(): Iterable<Bytes> {
    if (!this.#file) return this.#chunksInMemory();
    this.#flushToFile();
    this.#file.seekSync(0, Deno.SeekMode.Start);
    return this.#chunksInFile(this.#file);
  }

  [Symbol.dispose](): void {
    this.#file?.close();
    this.#file = undefined;
  }

  *#chunksInMemory(): Generator<Bytes> {
    for (let at = 0; at < this.#length; at += CHUNK_BYTES) {
      yield this.#buffer.subarray(at, Math.min(at + CHUNK_BYTES, this.#length));
    }
  }

  *#chunksInFile(file: Deno.FsFile): Generator<Bytes> {
    while (true) {
      const length = file.readSync(this.#buffer.subarray(0, CHUNK_BYTES));
      if (length === null) return;
      yield this.#buffer.subarray(0, length);
    }
  }

  #flushToFile(): void {
    try {
      this.#file ??= openUnlinkedFile();
      let written = 0;
      while (written < this.#length) {
        written += this.#file.writeSync(this.#buffer.subarray(written, this.#length));
      }
      this.#length = 0;
    } catch (error) {
      throw new Problem(507, {
        code: "temporary-file-failed",
        cause: `Cannot keep the body in a temporary file: ${messageOf(error)}.`,
        fix: "Free some space, start the service with another TMPDIR, or use blinkbus dump.",
      });
    }
  }
}

/**
 * Opens a temporary file and removes its name, so that not even a killed process leaves it behind.
 */
function openUnlinkedFile(): Deno.FsFile {
  const path = Deno.makeTempFileSync({ prefix: "blinkbus-" });
  try {
    return Deno.openSync(path, { read: true, write: true });
  } finally {
    Deno.removeSync(path);
  }
}

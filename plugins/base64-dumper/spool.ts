import { messageOf, Problem } from "../../core/mod.ts";
import type { Bytes } from "./stage.ts";

/** How much a spool keeps in memory. */
export const MEMORY_BYTES = 1 << 20;
/** How much is read back at a time. Its dump is what waits in memory for a slow client. */
const PIECE_BYTES = 1 << 16;

/** Keeps bytes until they are read back: a few in memory, and more in a file that has no name. */
export class Spool implements Disposable {
  #buffer = new Uint8Array(MEMORY_BYTES);
  #length = 0;
  #file: Deno.FsFile | undefined;

  /** Adds `bytes`, or throws a 507 if there is no room. */
  write(bytes: Uint8Array): void {
    while (bytes.length > 0) {
      if (this.#length === MEMORY_BYTES) this.#spill();
      const part = bytes.subarray(0, MEMORY_BYTES - this.#length);
      this.#buffer.set(part, this.#length);
      this.#length += part.length;
      bytes = bytes.subarray(part.length);
    }
  }

  /** Ends the writing, and gives all the bytes. Each piece is overwritten by the next. */
  read(): Iterable<Bytes> {
    if (!this.#file) return this.#slices();
    this.#spill();
    this.#file.seekSync(0, Deno.SeekMode.Start);
    return this.#pieces(this.#file);
  }

  [Symbol.dispose](): void {
    this.#file?.close();
    this.#file = undefined;
  }

  *#slices(): Generator<Bytes> {
    for (let at = 0; at < this.#length; at += PIECE_BYTES) {
      yield this.#buffer.subarray(at, Math.min(at + PIECE_BYTES, this.#length));
    }
  }

  *#pieces(file: Deno.FsFile): Generator<Bytes> {
    for (let length; (length = file.readSync(this.#buffer.subarray(0, PIECE_BYTES))) !== null;) {
      yield this.#buffer.subarray(0, length);
    }
  }

  #spill(): void {
    try {
      this.#file ??= namelessFile();
      for (let at = 0; at < this.#length;) {
        at += this.#file.writeSync(this.#buffer.subarray(at, this.#length));
      }
      this.#length = 0;
    } catch (error) {
      throw new Problem(
        507,
        `Cannot keep the body in a temporary file: ${messageOf(error)}. ` +
          "Free some space, start the service with another TMPDIR, or use blinkbus dump.",
      );
    }
  }
}

/** Nothing is left of it once it is closed, even if the process is killed. */
function namelessFile(): Deno.FsFile {
  const path = Deno.makeTempFileSync({ prefix: "blinkbus-" });
  try {
    return Deno.openSync(path, { read: true, write: true });
  } finally {
    Deno.removeSync(path);
  }
}

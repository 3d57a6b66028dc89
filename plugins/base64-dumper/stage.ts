/** Bytes in an `ArrayBuffer`, as opposed to a `SharedArrayBuffer`. */
export type Bytes = Uint8Array<ArrayBuffer>;

/**
 * One part of a conversion, such as a decoder or a dumper, which works chunk by chunk. A stage
 * keeps no reference to its input, but may return it.
 */
export interface Stage {
  /** Processes the next chunk, and returns the output that is ready. */
  write(bytes: Bytes): Bytes;
  /** Ends the input, and returns the remaining output. */
  end(): Bytes;
}

/** The stage that changes nothing. */
export const UNCHANGED: Stage = { write: (bytes) => bytes, end: () => new Uint8Array() };

/** Returns a stage that sends the output of `first` through `second`. */
export function chain(first: Stage, second: Stage): Stage {
  return {
    write: (bytes) => second.write(first.write(bytes)),
    end: () => concat([second.write(first.end()), second.end()]),
  };
}

/** Writes each chunk to `stage`, ends it, and yields the output of every call. */
export function* runStage(stage: Stage, chunks: Iterable<Bytes>): Generator<Bytes, undefined> {
  for (const chunk of chunks) yield stage.write(chunk);
  yield stage.end();
}

/** Copies `chunks` into one array. */
export function concat(chunks: readonly Uint8Array[]): Bytes {
  const whole = new Uint8Array(chunks.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}

/** Bytes in a buffer that is not shared. */
export type Bytes = Uint8Array<ArrayBuffer>;

/** One step of a conversion. It keeps no reference to its input, but may give that input back. */
export interface Stage {
  /** Takes in more bytes, and gives the output that they complete. */
  write(bytes: Bytes): Bytes;
  /** Gives the rest of the output. */
  end(): Bytes;
}

/** The stage that changes nothing. */
export const UNCHANGED: Stage = { write: (bytes) => bytes, end: () => new Uint8Array() };

/** The stage that does `first` and then `second`. */
export function chain(first: Stage, second: Stage): Stage {
  return {
    write: (bytes) => second.write(first.write(bytes)),
    end: () => concat([second.write(first.end()), second.end()]),
  };
}

/** The output of `stage` for each of `chunks`, and for their end. */
export function* feed(stage: Stage, chunks: Iterable<Bytes>): Generator<Bytes, undefined> {
  for (const chunk of chunks) yield stage.write(chunk);
  yield stage.end();
}

/** `pieces` joined into one. */
export function concat(pieces: readonly Uint8Array[]): Bytes {
  const whole = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

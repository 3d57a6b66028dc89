import { decodeText } from "../util/decode_text.ts";
import { parseJson } from "../util/json.ts";
import { Problem } from "../util/problem.ts";

/** The largest body of a route that states no limit of its own. */
export const DEFAULT_MAX_BYTES = 1 << 20;

/**
 * Reads a request's body in chunks. Throws a 413 as soon as the body is known to exceed `maxBytes`.
 */
export async function* readChunks(
  request: Request,
  maxBytes: number,
): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  if (Number(request.headers.get("content-length")) > maxBytes) throw tooLarge(maxBytes);
  let size = 0;
  try {
    // Cancelling the body would reset the connection before the client has read the refusal.
    for await (const chunk of request.body?.values({ preventCancel: true }) ?? []) {
      size += chunk.length;
      if (size > maxBytes) break;
      yield chunk;
    }
  } catch {
    throwIncomplete();
  }
  if (size > maxBytes) throw tooLarge(maxBytes);
}

/** Joins `chunks` into batches of at least `minBytes`. The last batch may be smaller, or empty. */
export async function* inBatches(
  chunks: AsyncIterable<Uint8Array>,
  minBytes: number,
): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  let batch: Uint8Array[] = [];
  let size = 0;
  const take = (): Uint8Array<ArrayBuffer> => {
    const joined = new Uint8Array(size);
    let offset = 0;
    for (const chunk of batch) {
      joined.set(chunk, offset);
      offset += chunk.length;
    }
    batch = [];
    size = 0;

    return joined;
  };
  for await (const chunk of chunks) {
    batch.push(chunk);
    size += chunk.length;
    if (size >= minBytes) yield take();
  }
  yield take();
}

/** Reads a request's whole body. Throws a 413 if it exceeds `maxBytes`. */
export async function readBytes(
  request: Request,
  maxBytes: number,
): Promise<Uint8Array<ArrayBuffer>> {
  const declared = request.headers.get("content-length");
  if (declared !== null && Number(declared) <= maxBytes) {
    return await request.bytes().catch(throwIncomplete);
  }
  return await new Blob(await Array.fromAsync(readChunks(request, maxBytes))).bytes();
}

/** Parses a body or file as JSON, in UTF-8 or UTF-16. Returns undefined if it is empty. */
export function decodeJson(bytes: Uint8Array): unknown {
  if (bytes.length === 0) return undefined;
  let text: string;
  try {
    text = decodeText(bytes);
  } catch {
    throw new Problem(400, {
      code: "invalid-encoding",
      cause: "This is neither UTF-8 nor UTF-16.",
      fix: "Save it as UTF-8.",
    });
  }
  return parseJson(text);
}

function throwIncomplete(): never {
  throw new Problem(400, {
    code: "body-incomplete",
    cause: "The body was cut off.",
    fix: "Send it again.",
  });
}

function tooLarge(maxBytes: number): Problem {
  return new Problem(413, {
    code: "body-too-large",
    cause: `The body is over the limit of ${maxBytes} bytes.`,
    fix: "Send less at a time.",
  });
}

import { decodeText } from "../util/decode_text.ts";
import { parseJson } from "../util/json.ts";
import { Problem } from "../util/problem.ts";

/** The largest body of a route that states no limit of its own. */
export const DEFAULT_MAX_BYTES = 1 << 20;

/** A request's body piece by piece. Throws a 413 as soon as it is known to pass `maxBytes`. */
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
    cutOff();
  }
  if (size > maxBytes) throw tooLarge(maxBytes);
}

/** `chunks` joined into pieces of `minBytes` or more, all but the last, which may be empty. */
export async function* inBatches(
  chunks: AsyncIterable<Uint8Array>,
  minBytes: number,
): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  let batch: Uint8Array[] = [];
  let size = 0;
  const take = (): Uint8Array<ArrayBuffer> => {
    const joined = new Uint8Array(size);
    batch.reduce((at, chunk) => (joined.set(chunk, at), at + chunk.length), 0);
    [batch, size] = [[], 0];
    return joined;
  };
  for await (const chunk of chunks) {
    batch.push(chunk);
    if ((size += chunk.length) >= minBytes) yield take();
  }
  yield take();
}

/** A request's whole body. */
export async function readBytes(
  request: Request,
  maxBytes: number,
): Promise<Uint8Array<ArrayBuffer>> {
  const declared = request.headers.get("content-length");
  if (declared !== null && Number(declared) <= maxBytes) return await request.bytes().catch(cutOff);
  return await new Blob(await Array.fromAsync(readChunks(request, maxBytes))).bytes();
}

/** The JSON in a body or file, in UTF-8 or UTF-16; undefined if there are no bytes. */
export function decodeJson(bytes: Uint8Array): unknown {
  if (bytes.length === 0) return undefined;
  let text: string;
  try {
    text = decodeText(bytes);
  } catch {
    throw new Problem(400, "The body is neither UTF-8 nor UTF-16. Save it as UTF-8.");
  }
  return parseJson(text);
}

function cutOff(): never {
  throw new Problem(400, "The body was cut off. Send it again.");
}

function tooLarge(maxBytes: number): Problem {
  return new Problem(413, `The body is over the limit of ${maxBytes} bytes. Send less at a time.`);
}

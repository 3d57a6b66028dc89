import { readChunks } from "./body.ts";

const READ_BYTES = 8192;

/**
 * Like `readChunks`, for a reader that is slower than the client.
 *
 * With chunked encoding, Deno takes as many bytes from the socket as a read has room for, but
 * returns only one HTTP chunk. With the usual large reads, the rest piles up in memory and is
 * copied again on every read. Small reads avoid that.
 */
export function readChunksSlowly(
  request: Request,
  maxBytes: number,
): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  if (!request.body || !request.headers.has("transfer-encoding")) {
    return readChunks(request, maxBytes);
  }
  const reader = request.body.getReader({ mode: "byob" });
  const body = new ReadableStream({
    async pull(stream): Promise<void> {
      const { done, value } = await reader.read(new Uint8Array(READ_BYTES));
      if (done) stream.close();
      else stream.enqueue(value);
    },
  }, { highWaterMark: 0 });
  return readChunks(new Request(request.url, { method: "POST", body }), maxBytes);
}

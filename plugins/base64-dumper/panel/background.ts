/** Runs long conversions without freezing the page. @module */

import { useEffect, useState } from "preact/hooks";
import { type Bytes, runStage, type Stage } from "../stage.ts";

const CHUNK_BYTES = 16 * 1024;
/** How long a conversion runs before it yields to the browser. */
const SLICE_MS = 12;

/**
 * Converts `bytes` with `stage`, such as a decoder or a dumper, and returns the chunks of output.
 * After each chunk, `shouldStop` gets the size of the output so far and can end the conversion.
 */
export async function runInSlices(
  stage: Stage,
  bytes: Bytes,
  shouldStop: (outputSize: number) => boolean = () => false,
): Promise<Bytes[]> {
  const output: Bytes[] = [];
  let outputSize = 0;
  let sliceStart = performance.now();
  for (const chunk of runStage(stage, chunksOf(bytes))) {
    output.push(chunk);
    outputSize += chunk.length;
    if (shouldStop(outputSize)) break;
    if (performance.now() - sliceStart < SLICE_MS) continue;
    await new Promise((resolve) => setTimeout(resolve));
    sliceStart = performance.now();
  }
  return output;
}

function* chunksOf(bytes: Bytes): Generator<Bytes> {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
}

/** Returns the latest result of `compute`, which is aborted and run again when `inputs` change. */
export function useAsyncResult<T>(
  compute: (signal: AbortSignal) => Promise<T>,
  inputs: unknown[],
): T | undefined {
  const [result, setResult] = useState<T>();
  useEffect(() => {
    const controller = new AbortController();
    compute(controller.signal).then((value) => {
      if (!controller.signal.aborted) setResult(value);
    });
    return () => controller.abort();
  }, inputs);
  return result;
}

/** Turns a subscription into an async iterator that buffers at most `limit` values. */
export function iterate<T>(
  subscribe: (push: (value: T) => void) => Disposable,
  { signal, limit = 1024 }: { signal?: AbortSignal; limit?: number },
): AsyncIterableIterator<T> {
  const resources = new DisposableStack();
  const stream = new ReadableStream<T>({
    start(controller): void {
      const finish = (): void => {
        resources.dispose();
        controller.close();
      };
      if (signal?.aborted) return finish();
      signal?.addEventListener("abort", finish);
      resources.defer(() => signal?.removeEventListener("abort", finish));
      resources.use(subscribe((value) => {
        if (controller.desiredSize! > 0) return controller.enqueue(value);
        resources.dispose();
        controller.error(new RangeError(`The reader fell more than ${limit} events behind`));
      }));
    },
    cancel: () => resources.dispose(),
  }, { highWaterMark: limit });
  return stream.values();
}

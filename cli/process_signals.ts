/** Resolves when the process is asked to end, for example by Ctrl+C. */
export function waitForInterrupt(): Promise<void> {
  const signals: Deno.Signal[] = Deno.build.os === "windows"
    ? ["SIGINT", "SIGBREAK"]
    : ["SIGINT", "SIGTERM", "SIGHUP"];
  return new Promise((resolve) => {
    for (const signal of signals) Deno.addSignalListener(signal, resolve);
  });
}

/**
 * Ignores SIGXFSZ until the result is disposed. A write beyond the file size limit (`ulimit -f`)
 * then throws an error instead of ending the process.
 */
export function ignoreFileSizeSignal(): Disposable {
  const resources = new DisposableStack();
  if (Deno.build.os === "windows") return resources;
  const ignore = (): void => {};
  Deno.addSignalListener("SIGXFSZ", ignore);
  resources.defer(() => Deno.removeSignalListener("SIGXFSZ", ignore));
  return resources;
}

/**
 * Resolves when the Windows console is closed, and keeps the process alive for a few seconds so
 * that it can clean up. On other systems the promise never resolves.
 */
export function waitForConsoleClose(): Promise<void> {
  return new Promise((resolve) => {
    if (Deno.build.os !== "windows") return;
    const worker = new Worker(import.meta.resolve("./console_worker.ts"), { type: "module" });
    worker.onmessage = () => resolve();
  });
}

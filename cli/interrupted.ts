/** Settles when the process is asked to end. */
export function interrupted(): Promise<void> {
  const signals: Deno.Signal[] = Deno.build.os === "windows"
    ? ["SIGINT", "SIGBREAK"]
    : ["SIGINT", "SIGTERM", "SIGHUP"];
  return new Promise((resolve) => {
    for (const signal of signals) Deno.addSignalListener(signal, resolve);
  });
}

/** Makes a write past the limit on file size fail with an error, and not end the process. */
export function surviveFileSizeLimit(): Disposable {
  const ignore = (): void => {};
  const held = new DisposableStack();
  if (Deno.build.os === "windows") return held;
  Deno.addSignalListener("SIGXFSZ", ignore);
  held.defer(() => Deno.removeSignalListener("SIGXFSZ", ignore));
  return held;
}

/** Settles when the console of Windows closes, and keeps the process alive to clean up. */
export function outlastConsole(): Promise<void> {
  return new Promise((resolve) => {
    if (Deno.build.os !== "windows") return;
    const worker = new Worker(import.meta.resolve("./console_worker.ts"), { type: "module" });
    worker.onmessage = () => resolve();
  });
}

// External plugins' editors load these types, so this file must not import any `node:` module.

/** An instance of the class `T` in a worker. Disposing it cancels any call that is still running. */
export interface Job<T> extends Disposable {
  /** Calls one of its methods. Arguments and results are copied, and a `Problem` stays one. */
  call<Name extends keyof T & string>(
    name: Name,
    ...args: T[Name] extends (...args: infer Args) => unknown ? Args : never
  ): Promise<T[Name] extends (...args: never) => infer Result ? Awaited<Result> : never>;
}

/** Options of a new {@linkcode Job}. */
export interface JobOptions {
  /** The work is too small to delay a key, so do it on this thread and start no worker. */
  small?: boolean;
  /** How long one call may run before it is stopped and rejects with a 504. Defaults to 30 s. */
  timeoutMs?: number;
}

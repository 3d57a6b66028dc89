import { useCallback, useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { PayloadOf } from "../bus/core_events.ts";
import type { BusEvent } from "../bus/event.ts";
import { matches } from "../bus/matches.ts";
import { messageOf, Problem } from "../util/problem.ts";
import { api } from "./api.ts";
import { listeners, type Live, live, watchers } from "./live.ts";

/** One member of the service's state, kept up to date. */
export function useLive<Key extends keyof Live>(key: Key): Live[Key] {
  const [, setValue] = useState(live[key]);
  useLayoutEffect(() => {
    const watcher = (): void => setValue(live[key]);
    watchers.add(watcher);
    return () => void watchers.delete(watcher);
  }, [key]);
  return live[key];
}

/** Calls `listener` with each event of a type, a prefix or `*`. */
export function useEvent<T extends string>(
  pattern: T,
  listener: (event: BusEvent<PayloadOf<T>>) => void,
): void {
  const latest = useRef(listener);
  latest.current = listener;
  useLayoutEffect(() => {
    const filter = (event: BusEvent): void => {
      if (matches(pattern, event.type)) latest.current(event as BusEvent<PayloadOf<T>>);
    };
    listeners.add(filter);
    return () => void listeners.delete(filter);
  }, [pattern]);
}

/** The JSON at a path. */
export interface Resource<T> {
  /** Undefined until the first answer. */
  data?: T;
  error?: Problem;
  reload(): Promise<void>;
}

/** Fetches `path` if there is one, and again after a reconnection, on `reload`, and every `everyMs` if given. */
export function useResource<T>(
  path: string | undefined,
  { everyMs }: { everyMs?: number } = {},
): Resource<T> {
  const [result, setResult] = useState<{ path?: string; data?: T; error?: Problem }>({});
  const connection = useLive("connection");
  const count = useRef({ asked: 0, shown: 0 }).current;
  const reload = useCallback(async () => {
    if (path === undefined) return;
    const turn = ++count.asked;
    const answer = await api<T>("GET", path)
      .then((data) => ({ data, error: undefined }), (error: Problem) => ({ error }));
    if (turn < count.shown) return;
    count.shown = turn;
    setResult((old) => ({ ...old.path === path && old, path, ...answer }));
  }, [path]);

  useEffect(() => {
    if (connection !== "live") return;
    reload();
    if (everyMs === undefined) return;
    const timer = setInterval(() => document.hidden || reload(), everyMs);
    return () => clearInterval(timer);
  }, [reload, connection, everyMs]);
  return { ...result.path === path && result, reload };
}

/** Work that the user starts, and how the last of it went. */
export interface Task {
  /** Does `work`, and tells whether it succeeded. */
  run(work: () => unknown): Promise<boolean>;
  busy: boolean;
  error?: Problem;
}

/** Tracks work that the user starts, so that a failure is shown instead of lost. */
export function useTask(): Task {
  const [state, setState] = useState<Omit<Task, "run">>({ busy: false });
  const run = useCallback(async (work: () => unknown) => {
    setState({ busy: true });
    try {
      await work();
      setState({ busy: false });
      return true;
    } catch (thrown) {
      const error = thrown instanceof Problem ? thrown : new Problem(500, messageOf(thrown));
      setState({ busy: false, error });
      return false;
    }
  }, []);
  return { ...state, run };
}

import { useCallback, useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { PayloadOf } from "../bus/core_events.ts";
import type { BusEvent } from "../bus/event.ts";
import { matches } from "../bus/matches.ts";
import { messageOf, Problem } from "../util/problem.ts";
import { api } from "./api.ts";
import { eventListeners, type Live, live, watchers } from "./live.ts";

/** Returns one member of the service's live state, and renders again whenever it changes. */
export function useLive<Key extends keyof Live>(key: Key): Live[Key] {
  // The state is never read. Setting it to a new value makes the component render again.
  const [, setValue] = useState(live[key]);
  useLayoutEffect(() => {
    const watcher = (): void => setValue(live[key]);
    watchers.add(watcher);
    return () => {
      watchers.delete(watcher);
    };
  }, [key]);
  return live[key];
}

/** Calls `listener` with each event that matches `pattern`, which is a type, a prefix or `*`. */
export function useEvent<T extends string>(
  pattern: T,
  listener: (event: BusEvent<PayloadOf<T>>) => void,
): void {
  const latestListener = useRef(listener);
  latestListener.current = listener;
  useLayoutEffect(() => {
    const callIfMatching = (event: BusEvent): void => {
      if (matches(pattern, event.type)) latestListener.current(event as BusEvent<PayloadOf<T>>);
    };
    eventListeners.add(callIfMatching);
    return () => {
      eventListeners.delete(callIfMatching);
    };
  }, [pattern]);
}

/** The state of a GET request for JSON. */
export interface Resource<T> {
  /** Undefined until the first response. If a reload fails, the previous data is kept. */
  data?: T;
  error?: Problem;
  reload(): Promise<void>;
}

/**
 * Fetches `path`, unless it is undefined. It is fetched again after a reconnection, on `reload`,
 * and every `everyMs` while the page is visible.
 */
export function useResource<T>(
  path: string | undefined,
  { everyMs }: { everyMs?: number } = {},
): Resource<T> {
  const [result, setResult] = useState<{ path?: string; data?: T; error?: Problem }>({});
  const connection = useLive("connection");
  const requests = useRef({ lastSent: 0, lastShown: 0 }).current;
  const reload = useCallback(async () => {
    if (path === undefined) return;
    const requestNumber = ++requests.lastSent;
    const outcome = await api<T>("GET", path)
      .then((data) => ({ data, error: undefined }), (error: Problem) => ({ error }));
    // Responses can arrive out of order, and an older response must not replace a newer one.
    if (requestNumber < requests.lastShown) return;
    requests.lastShown = requestNumber;
    setResult((old) => old.path === path ? { ...old, ...outcome } : { path, ...outcome });
  }, [path]);

  useEffect(() => {
    if (connection !== "live") return;
    reload();
    if (everyMs === undefined) return;
    const timer = setInterval(() => {
      if (!document.hidden) reload();
    }, everyMs);
    return () => clearInterval(timer);
  }, [reload, connection, everyMs]);
  return result.path === path ? { ...result, reload } : { reload };
}

/** Runs operations that the user starts, and holds the state of the latest operation. */
export interface Task {
  /** Runs `work`, and returns whether it succeeded. */
  run(work: () => unknown): Promise<boolean>;
  busy: boolean;
  error?: Problem;
}

/** Tracks operations that the user starts, so that the component can show their errors. */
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

import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { useEvent } from "../../../core/panel/mod.ts";
import type { MapperStatus } from "../api/routes.ts";

const HIGHLIGHT_MS = 400;

/** Returns true for a short time after each firing of the action `name`. */
export function useJustFired(name: string | undefined): boolean {
  // The last firing's event number, or 0. With a boolean, a firing would not restart the timer.
  const [firingSeq, setFiringSeq] = useState(0);
  useEvent("action.fired", ({ payload, seq }) => {
    if (payload.name === name) setFiringSeq(seq);
  });
  useEffect(() => {
    if (!firingSeq) return;
    const timer = setTimeout(() => setFiringSeq(0), HIGHLIGHT_MS);
    return () => clearTimeout(timer);
  }, [firingSeq]);
  return firingSeq > 0;
}

/** Shows the warnings for the action `name`, and the result of its last firing. */
export function ActionStatus(
  { name, results, warnings }: Partial<MapperStatus> & { name?: string },
): VNode {
  const result = results?.find(({ action }) => action === name);
  return (
    <>
      {warnings?.filter(({ action }) => action === name)
        .map(({ message }) => <p key={message} class="notice">{message}</p>)}
      {result && (
        <p class="mapper-result" data-ok={result.ok}>
          {new Date(result.time).toLocaleTimeString()} · {result.message}
        </p>
      )}
    </>
  );
}

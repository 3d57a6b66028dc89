import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { useEvent } from "../../../core/panel/mod.ts";
import type { Status } from "../api/routes.ts";

const LIT_MS = 400;

/** Whether the action `name` has just fired. */
export function useLit(name: string | undefined): boolean {
  const [lit, setLit] = useState(0);
  useEvent("action.fired", ({ payload, seq }) => payload.name === name && setLit(seq));
  useEffect(() => {
    if (!lit) return;
    const timer = setTimeout(() => setLit(0), LIT_MS);
    return () => clearTimeout(timer);
  }, [lit]);
  return lit > 0;
}

/** Why an action can do nothing, and how its last run went. */
export function Outcome({ name, results, warnings }: Partial<Status> & { name?: string }): VNode {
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

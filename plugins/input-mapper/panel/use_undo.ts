import { useState } from "preact/hooks";
import { api, type PanelProps, send } from "../../../core/panel/mod.ts";
import { BASE } from "./edits.ts";

/** Makes a change to the config, and remembers what was there. */
export type Undoable = <T>(change: () => Promise<T>) => Promise<T>;
type Plugin = PanelProps["plugin"];

/** It outlasts the panel, as people go to another page to try a change. */
let kept: { before: unknown; etag: string } | undefined;

/** There is an `undo` for as long as the page's last change is the config's last. */
export function useUndo(plugin: Plugin): { undoable: Undoable; undo?(): Promise<unknown> } {
  const [last, setLast] = useState(kept);
  const undoable: Undoable = async (change) => {
    // The page's own copy is masked, and could not bring back a secret that the change removes.
    const before = await api("GET", `${BASE}/export`);
    const answer = await change();
    setLast(kept = { before, etag: (await api<Plugin>("GET", BASE)).etag });
    return answer;
  };
  if (last?.etag !== plugin.etag) return { undoable };
  const headers = { "content-type": "application/json", "if-match": last.etag };
  return { undoable, undo: () => send("PUT", `${BASE}/config`, last.before, { headers }) };
}

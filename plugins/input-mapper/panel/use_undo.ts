import { useState } from "preact/hooks";
import type { PanelProps } from "../../../core/panel/mod.ts";
import type { Config } from "../config.ts";

/**
 * Makes a change, and remembers the config that was there. `change` must send the etag that it is
 * given as `If-Match`, and gives the etag of its result.
 */
export type Undoable = <T extends { etag: string }>(
  change: (etag: string) => Promise<T>,
) => Promise<T>;

/** It outlasts the panel, as people go to another page to try a change. */
let kept: { before: Config; etag: string } | undefined;

/** There is an `undo` for as long as the page's last change is the config's last. */
export function useUndo(
  { plugin, config, save }: PanelProps<Config>,
): { undoable: Undoable; undo?(): Promise<unknown> } {
  const [last, setLast] = useState(kept);
  const undoable: Undoable = async (change) => {
    const answer = await change(plugin.etag);
    setLast(kept = { before: config, etag: answer.etag });
    return answer;
  };
  if (last?.etag !== plugin.etag) return { undoable };
  // A save keeps the fields that it does not name, and the change may have added some.
  const cleared = Object.fromEntries(Object.keys(config).map((field) => [field, undefined]));
  return { undoable, undo: () => save({ ...cleared, ...last.before }) };
}

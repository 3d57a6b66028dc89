import { useState } from "preact/hooks";
import type { PanelProps } from "../../../core/panel/mod.ts";
import type { Config } from "../config.ts";

/**
 * Runs `change`, and remembers the previous config for undoing it. `change` must send the etag that
 * it receives as `If-Match`, and must return the etag of the new config.
 */
export type Undoable = <T extends { etag: string }>(
  change: (etag: string) => Promise<T>,
) => Promise<T>;

/**
 * The config before the last change, and the etag after it. This is kept outside the component,
 * because people visit another page to try a change before they undo it.
 */
let rememberedChange: { before: Config; etag: string } | undefined;

/** Provides one level of undo. `undo` is undefined once anyone else has changed the config. */
export function useUndo(
  { plugin, config, save }: PanelProps<Config>,
): { undoable: Undoable; undo?(): Promise<unknown> } {
  const [lastChange, setLastChange] = useState(rememberedChange);
  const undoable: Undoable = async (change) => {
    const result = await change(plugin.etag);
    rememberedChange = { before: config, etag: result.etag };
    setLastChange(rememberedChange);
    return result;
  };
  if (lastChange?.etag !== plugin.etag) return { undoable };
  // A save keeps any field that it omits, so fields that the change added must be cleared.
  const cleared = Object.fromEntries(Object.keys(config).map((field) => [field, undefined]));
  return { undoable, undo: () => save({ ...cleared, ...lastChange.before }) };
}

import type { Blocks } from "./blocks.ts";
import type { Place } from "./fault.ts";

/** What has been read so far. `behind` is what the last piece was. */
interface State {
  blocks: Blocks;
  ignored: string[];
  place: Place;
  behind: string | undefined;
  quoted: boolean;
  json: boolean;
}

/** Where a rule may apply. */
export const POSITIONS = {
  any: () => true,
  edge: (s) => s.place.column === 1,
  line: (s) => s.behind === "break",
  gap: (s) => s.behind !== "digits" || s.blocks.length === 0,
  glued: (s) => s.behind === "digits" || s.behind === "padding",
  between: (s) => s.blocks.length === 0,
  value: (s) => s.blocks.length === 0 && !s.blocks.heralded,
  head: (s) => s.blocks.count === 0 && !s.blocks.heralded,
  labelled: (s) => s.blocks.count === 0 && s.ignored.includes("label"),
  field: (s) => s.blocks.count > 0 && (s.behind === "break" || s.blocks.length === 0),
  item: (s) => s.behind === "break" && (s.blocks.length === 0 || s.ignored.includes("list marker")),
  quoted: (s) => s.quoted,
  after: (s) => s.blocks.count > 0 && s.blocks.length === 0 && !s.blocks.heralded && !s.quoted,
  second: (s) => s.behind === "space" && s.blocks.length >= 8 && s.blocks.latest.first,
  half: (s) => s.blocks.length % 4 === 2,
  short: (s) => s.blocks.length % 4 === 3,
  json: (s) => s.json,
  token: (s) => s.json && s.blocks.count > 2,
} satisfies Record<string, (state: State) => boolean>;
export type Position = keyof typeof POSITIONS;

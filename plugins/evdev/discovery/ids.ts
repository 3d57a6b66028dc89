import type { Hardware } from "./hardware.ts";

/** How many devices keep their ids while unplugged. */
export const MAX_REMEMBERED = 256;

/** An id, and the device that last had it. */
export interface Remembered extends Pick<Hardware, "model" | "place"> {
  id: string;
}

/**
 * Gives ids to devices just plugged in, and gives what to remember. Bindings and sharing hang on
 * an id, so it follows a device to another port, but only if no twin could be meant.
 */
export function assignIds(
  arrivals: Hardware[],
  remembered: Remembered[],
  inUse: ReadonlySet<string>,
): { ids: Map<Hardware, string>; remembered: Remembered[] } {
  const ids = new Map<Hardware, string>();
  const taken = new Set(inUse);
  const absent = ({ model }: Hardware): Remembered[] =>
    remembered.filter((known) => known.model === model && !taken.has(known.id));
  const give = (hardware: Hardware, id: string): void => {
    const { model, place } = hardware;
    ids.set(hardware, id);
    taken.add(id);
    remembered = [...remembered.filter((known) => known.id !== id), { id, model, place }];
  };

  for (const hardware of arrivals) {
    const known = absent(hardware).find(({ place }) => place === hardware.place);
    if (known) give(hardware, known.id);
  }
  const strangers = arrivals.filter((hardware) => !ids.has(hardware));
  for (const hardware of strangers) {
    const candidates = absent(hardware);
    const alone = strangers.filter(({ model }) => model === hardware.model).length === 1;
    if (alone && candidates.length === 1) give(hardware, candidates[0].id);
    else give(hardware, newId(hardware.name, taken.union(new Set(remembered.map(({ id }) => id)))));
  }
  return { ids, remembered: remembered.slice(-MAX_REMEMBERED) };
}

function newId(name: string, taken: ReadonlySet<string>): string {
  // Many keyboards repeat their maker's name.
  const words = new Set(name.toLowerCase().match(/[a-z\d]+/g) ?? ["device"]);
  const stem = [...words].join("-").slice(0, 60);
  let id = stem;
  for (let count = 2; taken.has(id); count++) id = `${stem}-${count}`;
  return id;
}

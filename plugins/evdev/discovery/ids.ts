import type { Hardware } from "./hardware.ts";

/** How many devices keep their ids while they are unplugged. */
export const MAX_REMEMBERED = 256;

/** The maximum length of the part of an id that comes from the device's name. */
const MAX_BASE_ID_LENGTH = 60;

/** An id, with the model and the physical port (`place`) of the device that last had it. */
export interface RememberedId extends Pick<Hardware, "model" | "place"> {
  id: string;
}

/**
 * Assigns ids to newly found devices, and returns them with the updated list of ids to remember.
 *
 * Bindings and sharing refer to a device by its id, so a device should keep its id, but must not
 * get the id of another. The first of these rules that applies decides:
 *
 * 1. A device gets the id that the same model last had in the same physical port.
 * 2. A device in another port gets the id that its model last had, if the model has only one new
 *    device and only one unused id.
 * 3. A device gets a new id, which is made from its name.
 */
export function assignIds(
  newDevices: Hardware[],
  remembered: RememberedId[],
  idsInUse: ReadonlySet<string>,
): { ids: Map<Hardware, string>; remembered: RememberedId[] } {
  const ids = new Map<Hardware, string>();
  const takenIds = new Set(idsInUse);

  function freeIdsFor({ model }: Hardware): RememberedId[] {
    return remembered.filter((entry) => entry.model === model && !takenIds.has(entry.id));
  }

  function assign(hardware: Hardware, id: string): void {
    const { model, place } = hardware;
    ids.set(hardware, id);
    takenIds.add(id);
    // The entry moves to the end, so that the least recently assigned ids are forgotten first.
    remembered = [...remembered.filter((entry) => entry.id !== id), { id, model, place }];
  }

  for (const hardware of newDevices) {
    const inSamePort = freeIdsFor(hardware).find(({ place }) => place === hardware.place);
    if (inSamePort) assign(hardware, inSamePort.id);
  }

  const unmatched = newDevices.filter((hardware) => !ids.has(hardware));
  for (const hardware of unmatched) {
    const candidates = freeIdsFor(hardware);
    const sameModel = unmatched.filter(({ model }) => model === hardware.model);
    if (sameModel.length === 1 && candidates.length === 1) {
      assign(hardware, candidates[0].id);
    } else {
      const reservedIds = takenIds.union(new Set(remembered.map(({ id }) => id)));
      assign(hardware, createId(hardware.name, reservedIds));
    }
  }
  return { ids, remembered: remembered.slice(-MAX_REMEMBERED) };
}

/** For example, "Acme Acme Keys" becomes `acme-keys`, or `acme-keys-2` if that id is reserved. */
function createId(name: string, reservedIds: ReadonlySet<string>): string {
  // The set removes duplicates, because many keyboards repeat the name of their maker.
  const words = new Set(name.toLowerCase().match(/[a-z\d]+/g) ?? ["device"]);
  const baseId = [...words].join("-").slice(0, MAX_BASE_ID_LENGTH);
  let id = baseId;
  for (let suffix = 2; reservedIds.has(id); suffix++) id = `${baseId}-${suffix}`;
  return id;
}

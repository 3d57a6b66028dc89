import type { Identity, Range } from "../machine.ts";
import { EV_ABS, EV_KEY, EV_LED, EV_MSC, EV_REL, EV_REP, EV_SW } from "../device/records.ts";
import { check, cString, libc, openDevice, request } from "./libc.ts";

export const UINPUT = "/dev/uinput";

/** `struct uinput_setup`: the bus and three more 16-bit ids, a name of 80 bytes, and a count. */
const SETUP_BYTES = 92;
const NAME_BYTES = 79;
const UI_DEV_CREATE = request("", "U", 1);
const UI_DEV_DESTROY = request("", "U", 2);
const UI_DEV_SETUP = request("W", "U", 3, SETUP_BYTES);
const UI_ABS_SETUP = request("W", "U", 4, 28);
const UI_SET_EVBIT = request("W", "U", 100, 4);
const UI_SET_KEYBIT = request("W", "U", 101, 4);
const UI_SET_RELBIT = request("W", "U", 102, 4);
const UI_SET_ABSBIT = request("W", "U", 103, 4);
const UI_SET_MSCBIT = request("W", "U", 104, 4);
const UI_SET_LEDBIT = request("W", "U", 105, 4);
const UI_SET_PHYS = request("W", "U", 108, 8);
const UI_SET_SWBIT = request("W", "U", 109, 4);
const UI_SET_PROPBIT = request("W", "U", 110, 4);

/** Makes a node, and gives the descriptor to which its input is written. */
export function createUinput(identity: Identity, ranges: Range[]): number {
  const { ioctl, ioctlNumber, close } = libc();
  const { name, phys, bus, vendorId, productId, version } = identity;
  const descriptor = openDevice(UINPUT);
  const must = (result: number): number => check(result, "set up", UINPUT);
  const declare = (kind: bigint, numbers: number[], type?: number): void => {
    if (type && numbers.length > 0) declare(UI_SET_EVBIT, [type]);
    for (const number of numbers) must(ioctlNumber(descriptor, kind, BigInt(number)));
  };
  const setup = new Uint8Array(SETUP_BYTES);
  new Uint16Array(setup.buffer).set(
    [bus, vendorId, productId, version].map((id) => parseInt(id, 16)),
  );
  new TextEncoder().encodeInto(name || "blinkbus", setup.subarray(8, 8 + NAME_BYTES));
  try {
    declare(UI_SET_EVBIT, identity.repeats ? [EV_REP] : []);
    declare(UI_SET_KEYBIT, identity.keys, EV_KEY);
    declare(UI_SET_RELBIT, identity.axes, EV_REL);
    declare(UI_SET_ABSBIT, identity.absolute, EV_ABS);
    for (const { axis, value, min, max, flat, resolution } of ranges) {
      // No fuzz, as the records have been smoothed once. uinput refuses a range that drivers may give.
      const top = Math.max(min, max);
      const setup = Int32Array.of(axis, value, min, top, 0, Math.min(flat, top - min), resolution);
      must(ioctl(descriptor, UI_ABS_SETUP, setup));
    }
    declare(UI_SET_SWBIT, identity.switches, EV_SW);
    declare(UI_SET_MSCBIT, identity.misc, EV_MSC);
    declare(UI_SET_LEDBIT, identity.lights, EV_LED);
    declare(UI_SET_PROPBIT, identity.properties);
    must(ioctl(descriptor, UI_SET_PHYS, cString(phys)));
    must(ioctl(descriptor, UI_DEV_SETUP, setup));
    must(ioctlNumber(descriptor, UI_DEV_CREATE, 0n));
    return descriptor;
  } catch (error) {
    close(descriptor);
    throw error;
  }
}

/** Removes the node, which closing would not do while the guard has the descriptor too. */
export function destroyUinput(descriptor: number): void {
  libc().ioctlNumber(descriptor, UI_DEV_DESTROY, 0n);
}

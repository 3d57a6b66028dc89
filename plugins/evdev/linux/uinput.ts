/**
 * Creates and destroys input devices through uinput, the kernel's interface for devices that a
 * program emulates.
 *
 * @module
 */

import { EV_ABS, EV_KEY, EV_LED, EV_MSC, EV_REL, EV_REP, EV_SW } from "../device/records.ts";
import type { AxisRange, NodeIdentity } from "../machine.ts";
import { checkResult, cString, ioctlRequest, libc, openDevice } from "./libc.ts";

export const UINPUT = "/dev/uinput";

/** `struct uinput_setup` has four 16-bit ids, a name of 80 bytes, and a 32-bit count. */
const SETUP_BYTES = 92;
const NAME_OFFSET = 8;
/** The last byte of the name is left for the terminating null. */
const MAX_NAME_BYTES = 79;

// The `ioctl` requests of `linux/uinput.h`. A fourth argument is the size of the data in bytes.
const UI_DEV_CREATE = ioctlRequest("none", "U", 1);
const UI_DEV_DESTROY = ioctlRequest("none", "U", 2);
const UI_DEV_SETUP = ioctlRequest("write", "U", 3, SETUP_BYTES);
const UI_ABS_SETUP = ioctlRequest("write", "U", 4, 28);
const UI_SET_EVBIT = ioctlRequest("write", "U", 100, 4);
const UI_SET_KEYBIT = ioctlRequest("write", "U", 101, 4);
const UI_SET_RELBIT = ioctlRequest("write", "U", 102, 4);
const UI_SET_ABSBIT = ioctlRequest("write", "U", 103, 4);
const UI_SET_MSCBIT = ioctlRequest("write", "U", 104, 4);
const UI_SET_LEDBIT = ioctlRequest("write", "U", 105, 4);
const UI_SET_PHYS = ioctlRequest("write", "U", 108, 8);
const UI_SET_SWBIT = ioctlRequest("write", "U", 109, 4);
const UI_SET_PROPBIT = ioctlRequest("write", "U", 110, 4);

/** Creates a device with one node, and returns the descriptor to which its input is written. */
export function createUinput(identity: NodeIdentity, ranges: AxisRange[]): number {
  const { ioctl, ioctlNumber, close } = libc();
  const descriptor = openDevice(UINPUT);

  function check(result: number): void {
    checkResult(result, "set up", UINPUT);
  }

  function setBit(request: bigint, bit: number): void {
    check(ioctlNumber(descriptor, request, BigInt(bit)));
  }

  /** Declares a type of record and its codes, unless the device has no codes of that type. */
  function declareCodes(type: number, request: bigint, codes: number[]): void {
    if (codes.length > 0) setBit(UI_SET_EVBIT, type);
    for (const code of codes) setBit(request, code);
  }

  try {
    if (identity.repeats) setBit(UI_SET_EVBIT, EV_REP);
    declareCodes(EV_KEY, UI_SET_KEYBIT, identity.keys);
    declareCodes(EV_REL, UI_SET_RELBIT, identity.axes);
    declareCodes(EV_ABS, UI_SET_ABSBIT, identity.absolute);
    for (const range of ranges) check(ioctl(descriptor, UI_ABS_SETUP, encodeAxisSetup(range)));
    declareCodes(EV_SW, UI_SET_SWBIT, identity.switches);
    declareCodes(EV_MSC, UI_SET_MSCBIT, identity.misc);
    declareCodes(EV_LED, UI_SET_LEDBIT, identity.lights);
    for (const property of identity.properties) setBit(UI_SET_PROPBIT, property);
    check(ioctl(descriptor, UI_SET_PHYS, cString(identity.phys)));
    check(ioctl(descriptor, UI_DEV_SETUP, encodeDeviceSetup(identity)));
    check(ioctlNumber(descriptor, UI_DEV_CREATE, 0n));
    return descriptor;
  } catch (error) {
    close(descriptor);
    throw error;
  }
}

/**
 * Removes the device. Closing the descriptor is not enough, because the watchdog has it open too.
 */
export function destroyUinput(descriptor: number): void {
  libc().ioctlNumber(descriptor, UI_DEV_DESTROY, 0n);
}

/** Encodes a `struct uinput_setup`. */
function encodeDeviceSetup(identity: NodeIdentity): Uint8Array<ArrayBuffer> {
  const { name, bus, vendorId, productId, version } = identity;
  const setup = new Uint8Array(SETUP_BYTES);
  const ids = [bus, vendorId, productId, version].map((id) => parseInt(id, 16));
  new Uint16Array(setup.buffer).set(ids);
  const nameField = setup.subarray(NAME_OFFSET, NAME_OFFSET + MAX_NAME_BYTES);
  new TextEncoder().encodeInto(name || "blinkbus", nameField);
  return setup;
}

/** Encodes a `struct uinput_abs_setup`. */
function encodeAxisSetup(range: AxisRange): Int32Array<ArrayBuffer> {
  const { axis, value, min, resolution } = range;
  // Kernel drivers can report ranges that uinput refuses, so `max` and `flat` are clamped.
  const max = Math.max(min, range.max);
  const flat = Math.min(range.flat, max - min);
  // Fuzz makes the kernel smooth the values, which it has already done on the real node.
  const fuzz = 0;
  return Int32Array.of(axis, value, min, max, fuzz, flat, resolution);
}

/**
 * Decides what kind of device an event node belongs to. Linux does not report the kind, so it is
 * inferred from the keys, axes and switches that the node declares.
 *
 * @module
 */

import type { Device } from "../../../core/mod.ts";
import { REL_WHEEL, REL_X, REL_Y } from "../device/records.ts";
import type { NodeIdentity } from "../machine.ts";

export type DeviceKind = Device["kinds"][number];

// The kernel numbers keys and buttons in blocks. Most of these constants mark the edge of a block.
const KEY_Q = 16;
const BTN_0 = 0x100;
const BTN_9 = 0x109;
const BTN_LEFT = 0x110;
const BTN_TASK = 0x117;
const BTN_JOYSTICK = 0x120;
const BTN_DIGI = 0x140;
const BTN_TOUCH = 0x14a;
const BTN_WHEEL = 0x150;
const KEY_OK = 0x160;
const BTN_DPAD_UP = 0x220;
const BTN_DPAD_RIGHT = 0x223;
const BTN_TRIGGER_HAPPY = 0x2c0;

const ABS_X = 0;
const ABS_Y = 1;
const INPUT_PROP_ACCELEROMETER = 6;

/**
 * The numbers of the power, sleep and display keys. A node with only these is part of the computer,
 * not a keyboard.
 */
const SYSTEM_KEYS = new Set([116, 142, 143, 205, 224, 225, 227, 238, 240, 241, 242, 243, 244, 245]);

/** Returns the kinds of a node, or none for a touchpad, touchscreen, pen or motion sensor. */
export function kindsOf(node: NodeIdentity): DeviceKind[] {
  const { keys, axes, absolute, switches, properties } = node;
  if (properties.includes(INPUT_PROP_ACCELEROMETER)) return [];
  const sensesPosition = isAbsolutePointer(node) || keys.includes(BTN_TOUCH);
  if (sensesPosition && !isPrimaryNode(node)) return [];
  if (isGamepad(node)) return ["gamepad"];

  const hasAxes = axes.length + absolute.length > 0;
  // A dial reports its own button as BTN_0, which must not make the dial a keyboard.
  const isDialButton = (key: number): boolean => hasAxes && key >= BTN_0 && key <= BTN_9;
  const isKeyboard = keys.some((key) => isKeyboardKey(key) && !isDialButton(key));
  const isMouse = (axes.includes(REL_X) && axes.includes(REL_Y)) || keys.some(isMouseButton);

  const kinds: DeviceKind[] = [];
  if (isKeyboard) kinds.push("keyboard");
  if (isMouse) kinds.push("mouse");
  if (kinds.length > 0) return kinds;

  if (hasAxes) kinds.push("dial");
  if (keys.length > 0) kinds.push("button");
  if (switches.length > 0) kinds.push("switch");
  return kinds;
}

/** Whether a node is "primary": it has a keyboard's keys, or a mouse's motion or wheel. */
export function isPrimaryNode({ keys, axes }: NodeIdentity): boolean {
  return keys.some(isKeyboardKey) || axes.includes(REL_X) || axes.includes(REL_WHEEL);
}

/**
 * Whether a node is a gamepad or a joystick. Gamepad buttons alone do not prove this, because the
 * key numbers of some keyboards and mice extend into the same block.
 */
export function isGamepad({ keys }: NodeIdentity): boolean {
  return keys.some(isGamepadButton) && !keys.some((key) => key === KEY_Q || isMouseButton(key));
}

/** Whether a node's absolute axes report a position on the screen, as a tablet's axes do. */
export function isAbsolutePointer({ absolute, keys }: NodeIdentity): boolean {
  return absolute.includes(ABS_X) && absolute.includes(ABS_Y) &&
    keys.some((key) => isMouseButton(key) || isDigitizerButton(key));
}

/**
 * Whether a keyboard or mouse can safely declare this key. Any other key would make desktops treat
 * the device as a joystick or a tablet.
 */
export function isKeyboardOrMouseKey(key: number): boolean {
  const isDpadButton = key >= BTN_DPAD_UP && key <= BTN_DPAD_RIGHT;
  const isBasicKey = key > 0 && key <= BTN_9;
  const isExtendedKey = key >= KEY_OK && key < BTN_TRIGGER_HAPPY && !isDpadButton;
  return isBasicKey || isMouseButton(key) || isExtendedKey;
}

function isKeyboardKey(key: number): boolean {
  return isKeyboardOrMouseKey(key) && !isMouseButton(key) && !SYSTEM_KEYS.has(key);
}

function isMouseButton(key: number): boolean {
  return key >= BTN_LEFT && key <= BTN_TASK;
}

function isGamepadButton(key: number): boolean {
  return (key >= BTN_JOYSTICK && key < BTN_DIGI) || key >= BTN_TRIGGER_HAPPY;
}

/** Whether `key` is a pen's button, or reports a touch. */
function isDigitizerButton(key: number): boolean {
  return key >= BTN_DIGI && key < BTN_WHEEL;
}

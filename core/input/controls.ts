/** Names the inputs of dials, axes and switches, from their Linux event codes. @module */

/** A control's two inputs: for a decrease and an increase of its value, or for off and on. */
export type InputPair = readonly [string, string];

// Linux's names, indexed by their codes. A code without a name is shown as its number.
const RELATIVE = "x y z rx ry rz hwheel dial wheel misc".split(" ");
const ABSOLUTE = Object.assign("x y z rx ry rz throttle rudder wheel gas brake".split(" "), {
  0x20: "volume",
  0x28: "misc",
});
const SWITCHES = `lid tablet-mode headphone-insert rfkill-all microphone-insert dock lineout-insert
  jack-physical-insert videoout-insert camera-lens-cover keypad-slide front-proximity rotate-lock
  linein-insert mute-device pen-inserted machine-cover`.split(/\s+/);

const COMMON_AXES: Record<string, InputPair> = {
  x: ["MoveLeft", "MoveRight"],
  y: ["MoveUp", "MoveDown"],
  hwheel: ["WheelLeft", "WheelRight"],
  wheel: ["WheelDown", "WheelUp"],
  dial: ["Dial:left", "Dial:right"],
};

/** The inputs of a relative axis. */
export function inputsOfRelative(axis: number): InputPair {
  const name = RELATIVE[axis] ?? axis;
  return COMMON_AXES[name] ?? [`Dial:${name}-left`, `Dial:${name}-right`];
}

/** The inputs of an absolute axis. */
export function inputsOfAbsolute(axis: number): InputPair {
  const name = ABSOLUTE[axis] ?? axis;
  return [`Axis:${name}-minus`, `Axis:${name}-plus`];
}

/** The inputs of a switch. */
export function inputsOfSwitch(number: number): InputPair {
  const name = SWITCHES[number] ?? number;
  const [off, on] = name === "lid" ? ["open", "closed"] : ["off", "on"];
  return [`Switch:${name}-${off}`, `Switch:${name}-${on}`];
}

/** The inputs of a control by its name in Linux's headers, such as `SW_LID` or `REL_DIAL`. */
export function inputsOfLinuxName(linuxName: string): InputPair | undefined {
  const normalized = linuxName.toLowerCase().replaceAll("_", "-");
  const [, kind, name = ""] = /^(sw|rel)-(.+)/.exec(normalized) ?? [];
  // SW_RADIO is an older name of SW_RFKILL_ALL.
  const code = (kind === "sw" ? SWITCHES : RELATIVE).indexOf(
    name === "radio" ? "rfkill-all" : name,
  );
  if (code < 0) return undefined;
  return kind === "sw" ? inputsOfSwitch(code) : inputsOfRelative(code);
}

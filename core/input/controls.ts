/** The names of the inputs that are no keys, by the numbers that Linux gives their controls. */

/** A control's two inputs: for a fall and a rise of its value, or for off and on. */
export type InputPair = readonly [string, string];

// Linux's names in the order of their numbers. A number with no name is written out.
const RELATIVE = "x y z rx ry rz hwheel dial wheel misc".split(" ");
const ABSOLUTE = Object.assign("x y z rx ry rz throttle rudder wheel gas brake".split(" "), {
  0x20: "volume",
  0x28: "misc",
});
const SWITCHES = `lid tablet-mode headphone-insert rfkill-all microphone-insert dock lineout-insert
  jack-physical-insert videoout-insert camera-lens-cover keypad-slide front-proximity rotate-lock
  linein-insert mute-device pen-inserted machine-cover`.split(/\s+/);

const FAMILIAR: Record<string, InputPair> = {
  x: ["MoveLeft", "MoveRight"],
  y: ["MoveUp", "MoveDown"],
  hwheel: ["WheelLeft", "WheelRight"],
  wheel: ["WheelDown", "WheelUp"],
  dial: ["Dial:left", "Dial:right"],
};

/** The inputs of a relative axis. */
export function inputsOfRelative(axis: number): InputPair {
  const name = RELATIVE[axis] ?? axis;
  return FAMILIAR[name] ?? [`Dial:${name}-left`, `Dial:${name}-right`];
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
  const [, kind, name = ""] = /^(sw|rel)-(.+)/.exec(linuxName.toLowerCase().replaceAll("_", "-")) ??
    [];
  const number = (kind === "sw" ? SWITCHES : RELATIVE)
    .indexOf(name === "radio" ? "rfkill-all" : name);
  if (number >= 0) return kind === "sw" ? inputsOfSwitch(number) : inputsOfRelative(number);
}

import { type Arguments, parseColor } from "./arguments.ts";
import { type Blink1List, longId } from "./blink1_list.ts";
import { BLACK, dim, formatColor, type Rgb, WHITE } from "./color.ts";
import type { Command, CommandResult } from "./command.ts";

/** Each of these names is a command that sets its colour, such as `/blink1/red`. */
const NAMED_COLORS: Record<string, Rgb> = {
  on: WHITE,
  off: BLACK,
  red: [255, 0, 0],
  green: [0, 255, 0],
  blue: [0, 0, 255],
  cyan: [0, 255, 255],
  yellow: [255, 255, 0],
  magenta: [255, 0, 255],
};

/** Returns the commands that list the lights, and that set or read a steady colour. */
export function colorCommands(blink1s: Blink1List): Record<string, Command> {
  let lastRequestedColor = BLACK;

  function currentColor(id: string | undefined): Rgb | undefined {
    return blink1s.select(id)[0]?.color;
  }

  function setColor(rgb: Rgb, { id, millis, ledn, bright }: Arguments): CommandResult {
    const color = dim(rgb, bright);
    for (const blink1 of blink1s.select(id)) blink1.fade({ color, ms: millis, ledn });
    lastRequestedColor = rgb;
    return { status: `blink1 set color ${formatColor(color)}`, rgb };
  }

  function listLights(): CommandResult {
    const entries = blink1s.list();
    return {
      status: "blink1 id",
      blink1_id: entries.length > 0 ? longId(entries[0].serial) : undefined,
      blink1_serialnums: entries.map(({ serial }) => serial),
      lights: entries.map(({ lightId }) => lightId),
    };
  }

  function lastColor({ id }: Arguments): CommandResult {
    return {
      status: "blink1 lastColor",
      lastColor: formatColor(lastRequestedColor),
      rgb: currentColor(id),
    };
  }

  const commands: Record<string, Command> = {
    "": ({ id }) => ({ status: "blink1 status", rgb: currentColor(id) }),
    id: listLights,
    list: listLights,
    enumerate: listLights,
    lastColor,
    lastcolor: lastColor,
    // If `rgb` is missing, parsing an empty colour throws the error that explains the format.
    fadeToRGB: (args) => setColor(args.rgb ?? parseColor("rgb", ""), args),
  };
  for (const [name, rgb] of Object.entries(NAMED_COLORS)) {
    commands[name] = (args) => setColor(rgb, args);
  }
  return commands;
}

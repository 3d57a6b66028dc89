import {
  type Answer,
  type Arguments,
  type Command,
  dim,
  hexOf,
  parseColor,
  type Rgb,
} from "./arguments.ts";
import { BLACK, WHITE } from "./lamp.ts";
import { type Lamps, longId } from "./lamps.ts";

const COLORS: Record<string, Rgb> = {
  on: WHITE,
  off: BLACK,
  red: [255, 0, 0],
  green: [0, 255, 0],
  blue: [0, 0, 255],
  cyan: [0, 255, 255],
  yellow: [255, 255, 0],
  magenta: [255, 0, 255],
};

/** The commands that list the lights, and set and read a steady colour. */
export function colorCommands(lamps: Lamps): Record<string, Command> {
  let last = BLACK;
  const shown = (id: string | undefined): Rgb | undefined => lamps.select(id)[0]?.color;

  const setColor = (rgb: Rgb, { id, millis, ledn, bright }: Arguments): Answer => {
    const color = dim(rgb, bright);
    for (const lamp of lamps.select(id)) lamp.fade({ color, ms: millis, ledn });
    last = rgb;
    return { status: `blink1 set color ${hexOf(color)}`, rgb };
  };

  const identify: Command = () => {
    const all = lamps.list();
    return {
      status: "blink1 id",
      blink1_id: all[0] && longId(all[0].serial),
      blink1_serialnums: all.map(({ serial }) => serial),
      lights: all.map(({ light }) => light),
    };
  };

  const lastColor: Command = ({ id }) => {
    return { status: "blink1 lastColor", lastColor: hexOf(last), rgb: shown(id) };
  };

  const colors = Object.entries(COLORS)
    .map(([name, rgb]): [string, Command] => [name, (args) => setColor(rgb, args)]);

  return {
    "": ({ id }) => ({ status: "blink1 status", rgb: shown(id) }),
    id: identify,
    list: identify,
    enumerate: identify,
    lastColor,
    lastcolor: lastColor,
    fadeToRGB: (args) => setColor(args.rgb ?? parseColor("rgb"), args),
    ...Object.fromEntries(colors),
  };
}

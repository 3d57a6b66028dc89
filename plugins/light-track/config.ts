import * as z from "zod";
import { didYouMean, distinctNames, hexColor, lightName, quote } from "../../core/mod.ts";

/**
 * The minimum distance between the two ends of a track, in layout units. Together with the maximum
 * speed, it limits how many tracks a vehicle can pass in one frame.
 */
const MIN_LINK_DISTANCE = 10;

const name = z.string().max(40).regex(
  /^[\p{L}\p{N}]+([ _-][\p{L}\p{N}]+)*$/u,
  'expected letters and digits, with a space, "-" or "_" between words',
);
const coordinate = z.number().min(-10_000).max(10_000);
const fraction = z.number().min(0).max(1);

/** A link is a junction: a point where tracks start and end. */
const link = z.strictObject({ name, x: coordinate, y: coordinate });

const track = z.strictObject({
  name,
  from: name,
  to: name,
  turn: z.number().min(-270).max(270).default(0).describe(
    "How far the track bends, in degrees clockwise.",
  ),
  otherLights: z.boolean().default(false).describe("Also use the lights that no track lists."),
  lights: z.array(lightName).max(32).default([]),
  /**
   * Named points, such as stations. A vehicle that passes a point causes a `track.passed` event.
   */
  controlPoints: z.array(z.strictObject({ name, at: fraction.default(0.5) })).max(8).default([]),
  /** A line is a route, like a bus line. Vehicles of these lines always choose this track. */
  lines: z.array(name).max(8).default([]),
});

const vehicle = z.strictObject({
  name,
  track: name.describe("The track where the vehicle starts."),
  at: fraction.default(0).describe("Where on that track it starts, from 0 to 1."),
  speed: z.number().min(0).max(1000).default(160).describe("Units per second."),
  color: hexColor.default("#00c8ff"),
  line: name.optional().describe("At a switch, the vehicle takes the track that lists this line."),
});

const fields = z.strictObject({
  vehicles: z.array(vehicle).max(16).superRefine(distinctNames)
    .prefault([{ name: "dot", track: "top" }]),
  links: z.array(link).min(2).max(64).superRefine(distinctNames).meta({ form: false }).default([
    { name: "nw", x: 0, y: 0 },
    { name: "ne", x: 280, y: 0 },
    { name: "se", x: 280, y: 180 },
    { name: "sw", x: 0, y: 180 },
  ]),
  tracks: z.array(track).min(1).max(128).superRefine(distinctNames).meta({ form: false }).prefault([
    { name: "top", from: "nw", to: "ne", otherLights: true },
    { name: "east", from: "ne", to: "se", turn: 180, otherLights: true },
    {
      name: "bottom",
      from: "se",
      to: "sw",
      otherLights: true,
      controlPoints: [{ name: "station", at: 0.2 }],
    },
    { name: "west", from: "sw", to: "nw", turn: 180, otherLights: true },
    { name: "shortcut", from: "ne", to: "se", turn: 60 },
  ]),
});

export type Config = z.output<typeof fields>;

export const config: z.ZodType<Config> = fields.superRefine(validateLayout);

/** Checks that every name refers to something that exists, and that the tracks fit together. */
function validateLayout({ links, tracks, vehicles }: Config, ctx: z.RefinementCtx): void {
  function addError(path: PropertyKey[], message: string): void {
    ctx.addIssue({ code: "custom", path, message });
  }

  /** Returns the item called `name`, or adds an error at `path` if there is none. */
  function resolve<T extends { name: string }>(
    kind: string,
    items: T[],
    name: string,
    path: PropertyKey[],
  ): T | undefined {
    const item = items.find((item) => item.name === name);
    if (item) return item;
    const suggestion = didYouMean(name, items.map((item) => item.name));
    const fix = suggestion || " Add it, or use another name.";
    addError(path, `there is no ${kind} ${quote(name)}.${fix}`);
  }

  for (const [index, { from, to, lines }] of tracks.entries()) {
    const start = resolve("link", links, from, ["tracks", index, "from"]);
    const end = resolve("link", links, to, ["tracks", index, "to"]);
    if (start && end && Math.hypot(end.x - start.x, end.y - start.y) < MIN_LINK_DISTANCE) {
      const message = `the two links of a track must be at least ${MIN_LINK_DISTANCE} apart.`;
      addError(["tracks", index, "to"], message);
    }
    const conflicting = tracks.slice(0, index)
      .find((other) => other.from === from && other.lines.some((line) => lines.includes(line)));
    if (conflicting) {
      const cause = `${quote(conflicting.name)} takes the same line from ${quote(from)}.`;
      addError(["tracks", index, "lines"], `${cause} Remove the line from one of the two tracks.`);
    }
  }
  for (const [index, { track }] of vehicles.entries()) {
    resolve("track", tracks, track, ["vehicles", index, "track"]);
  }
}

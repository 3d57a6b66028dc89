import * as z from "zod";
import { defineEvent, defineRoute } from "../../core/mod.ts";

/** `progression` is the distance from the start of the track. */
const position = z.object({ track: z.string(), progression: z.number() });

const state = z.object({
  paused: z.boolean(),
  /** A switch is a junction (`link`) where several tracks start. `track` is the selected track. */
  switches: z.array(z.object({ link: z.string(), track: z.string() })),
  vehicles: z.array(position.extend({ name: z.string() })),
});

export type PositionJson = z.output<typeof position>;
export type SimulationState = z.output<typeof state>;

export const trackPassed = defineEvent({
  name: "track.passed",
  description: "A vehicle passed a control point.",
  schema: z.object({ point: z.string(), vehicle: z.string(), track: z.string() }),
});

export const trackSwitched = defineEvent({
  name: "track.switched",
  description: "A switch was set to another track.",
  schema: state.shape.switches.element,
});

export const getState = defineRoute({
  method: "GET",
  path: "state",
  summary: "Show where the vehicles are and how the switches are set",
  response: state,
});

export const lookAhead = defineRoute({
  method: "GET",
  path: "tracks/{name}/ahead",
  summary: "Find the positions at a distance from a track's start",
  params: z.object({ name: z.string() }),
  query: z.strictObject({
    distance: z.coerce.number().min(-1e9).max(1e9).describe(
      "A negative distance looks backward, and needs paths=all.",
    ),
    paths: z.enum(["all", "active"]).default("all"),
    line: z.string().optional().describe(
      "Follow the tracks that a vehicle of this line would take, and ignore paths.",
    ),
  }),
  response: z.array(position),
});

import * as z from "zod";
import { validate } from "../../../core/mod.ts";
import { type Reading, timeOf } from "./preset.ts";

const text = z.string().nullish();
const delivery = z.object({
  heartbeat: z.object({
    monitorID: z.number().optional(),
    status: z.int().min(0).max(3),
    time: text,
    msg: text,
  }).nullable(),
  monitor: z.object({ id: z.number().optional(), name: text, url: text }).nullable(),
});

/** By a heartbeat's status. */
const STATES = [["failed", "down"], ["ok", "up"], ["busy", "pending"], [
  "ok",
  "in maintenance",
]] as const;

/** Reads a webhook of Uptime Kuma's. */
export function readUptimeKuma(body: unknown): Reading {
  const { heartbeat, monitor } = validate(delivery, body);
  if (!heartbeat) return { reports: [], note: "A test or a notice, which names no monitor." };
  const [state, words] = STATES[heartbeat.status];
  const cause = state === "failed" && heartbeat.msg ? `: ${heartbeat.msg}` : "";
  return {
    reports: [{
      subject: String(monitor?.id ?? heartbeat.monitorID ?? monitor?.name),
      state,
      order: [timeOf(heartbeat.time) || Date.now(), Number(state === "ok")],
      label: `${monitor?.name ?? "A monitor"} is ${words}${cause}`,
      link: monitor?.url?.split("?")[0],
    }],
  };
}

import * as z from "zod";
import { validate } from "../../../core/mod.ts";
import type { FeedUpdate, Report } from "../report.ts";
import { parseTimestamp } from "./preset.ts";

const optionalText = z.string().nullish();

const deliverySchema = z.object({
  heartbeat: z.object({
    monitorID: z.number().optional(),
    status: z.int().min(0).max(3),
    time: optionalText,
    msg: optionalText,
  }).nullable(),
  monitor: z.object({ id: z.number().optional(), name: optionalText, url: optionalText })
    .nullable(),
});

/** The meaning of a heartbeat's `status`, which is an index into this list. */
const STATUSES: { state: Report["state"]; description: string }[] = [
  { state: "failed", description: "down" },
  { state: "ok", description: "up" },
  { state: "busy", description: "pending" },
  { state: "ok", description: "in maintenance" },
];

/** Parses a webhook from Uptime Kuma. */
export function parseUptimeKumaDelivery(body: unknown): FeedUpdate {
  const { heartbeat, monitor } = validate(deliverySchema, body);
  if (!heartbeat) {
    return { reports: [], note: "This is a test or a notice, without a monitor's status." };
  }
  const { state, description } = STATUSES[heartbeat.status];
  const cause = state === "failed" && heartbeat.msg ? `: ${heartbeat.msg}` : "";
  const report: Report = {
    subject: String(monitor?.id ?? heartbeat.monitorID ?? monitor?.name),
    state,
    // If the times are equal, a healthy state counts as newer.
    order: [parseTimestamp(heartbeat.time) || Date.now(), Number(state === "ok")],
    label: `${monitor?.name ?? "A monitor"} is ${description}${cause}`,
    // The query is removed, because it may hold a secret.
    link: monitor?.url?.split("?")[0],
  };
  return { reports: [report] };
}

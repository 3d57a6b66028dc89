import * as z from "zod";
import {
  type ErrorDetails,
  forEachInSlices,
  Problem,
  recordOf,
  validate,
} from "../../../core/mod.ts";
import type { FeedUpdate, Report } from "../report.ts";
import { parseTimestamp } from "./preset.ts";

/**
 * An alert that timed out in Alertmanager can fire again with its old start time, and then looks
 * like a late delivery. Alertmanager sends such an alert after `group_interval`, by default five
 * minutes, so this time must be shorter. See `Report.lateWithinMs`.
 */
const LATE_WITHIN_MS = 4 * 60_000;
/** How long Grafana's test alert shows. Grafana never resolves it. */
const TEST_ALERT_TTL_MS = 60_000;
/** The maximum number of labels in one alert. The same maximum applies to annotations. */
const MAX_LABELS = 1000;
/**
 * The maximum number of alerts in one delivery. With alerts of a realistic size, the limit on the
 * size of a request body is reached first.
 */
const MAX_ALERTS = 10_000;
const MAX_GROUP_KEY_LENGTH = 1000;

export const TOO_MANY_ALERTS: ErrorDetails = {
  code: "too-many-alerts",
  cause: `The delivery has over ${MAX_ALERTS} alerts.`,
  fix: "Send fewer at a time.",
};

const optionalText = z.string().nullish();
const labelsSchema = recordOf(z.string(), z.string(), MAX_LABELS).nullish();
const statusSchema = z.enum(["firing", "resolved"]);

const alertSchema = z.object({
  status: statusSchema,
  labels: labelsSchema,
  annotations: labelsSchema,
  fingerprint: optionalText,
  startsAt: optionalText,
  endsAt: optionalText,
  generatorURL: optionalText,
  panelURL: optionalText,
});
type Alert = z.infer<typeof alertSchema>;

const deliverySchema = z.object({
  // The alerts are validated later, one at a time, so that key presses can be handled in between.
  alerts: z.custom<unknown[]>(Array.isArray, "expected a list of alerts"),
  status: statusSchema.optional(),
  groupKey: optionalText,
  externalURL: optionalText,
  truncatedAlerts: z.number().nullish(),
});

/** Parses a webhook from Alertmanager, or from Grafana, whose format extends Alertmanager's. */
export async function parseAlertDelivery(body: unknown): Promise<FeedUpdate> {
  const { alerts, status, groupKey, externalURL, truncatedAlerts } = validate(deliverySchema, body);
  if (alerts.length > MAX_ALERTS) throw new Problem(422, TOO_MANY_ALERTS);
  const group = groupKey?.slice(0, MAX_GROUP_KEY_LENGTH);
  const reports: Report[] = [];
  await forEachInSlices(alerts.entries(), ([index, input]) => {
    const alert = validate(alertSchema, input, { at: ["alerts", index] });
    reports.push(alertToReport(alert, group, externalURL));
  });
  if (!truncatedAlerts) return { reports };
  return {
    reports,
    note: `The sender left out ${truncatedAlerts} alerts. Set its max_alerts to 0.`,
    // If the whole group is resolved, so are the alerts that were left out.
    endedGroup: status === "resolved" ? group : undefined,
  };
}

function alertToReport(
  alert: Alert,
  group: string | undefined,
  fallbackLink: Report["link"],
): Report {
  const { alertname = "Alert", ...labels } = alert.labels ?? {};
  const { summary, description } = alert.annotations ?? {};
  const isResolved = alert.status === "resolved";
  const isGrafanaTest = alertname === "TestAlert" && labels.instance === "Grafana";
  const title = labels.instance ? `${alertname} on ${labels.instance}` : alertname;
  const detail = isResolved ? "resolved" : summary || description;
  const changedAt = Math.max(
    parseTimestamp(alert.startsAt),
    isResolved ? parseTimestamp(alert.endsAt) : 0,
  );
  return {
    subject: alert.fingerprint || JSON.stringify([alertname, Object.entries(labels).sort()]),
    state: isResolved ? "ok" : "failed",
    // If the times are equal, "resolved" is newer than "firing".
    order: [changedAt, Number(isResolved)],
    label: [title, detail].filter(Boolean).join(": "),
    link: alert.panelURL || alert.generatorURL || fallbackLink,
    group,
    lateWithinMs: LATE_WITHIN_MS,
    ttlMs: isGrafanaTest ? TEST_ALERT_TTL_MS : undefined,
  };
}

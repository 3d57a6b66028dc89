import * as z from "zod";
import { forEachInSlices, Problem, recordOf, validate } from "../../../core/mod.ts";
import type { Report } from "../subjects.ts";
import { type Reading, timeOf } from "./preset.ts";

/**
 * An alert that timed out in Alertmanager comes back with its old start, and so looks late. It is
 * sent after `group_interval`, which is five minutes unless set otherwise.
 */
const LATE_WITHIN_MS = 4 * 60_000;
/** Grafana's test button sends an alert that never ends. */
const TEST_MS = 60_000;
/** The most labels of one alert, and the most annotations. */
const MAX_LABELS = 1000;
/** The most alerts of one delivery. Fewer real ones than this fit in a body. */
const MAX_ALERTS = 10_000;

const text = z.string().nullish();
const texts = recordOf(z.string(), z.string(), MAX_LABELS).nullish();
const status = z.enum(["firing", "resolved"]);
const alertSchema = z.object({
  status,
  labels: texts,
  annotations: texts,
  fingerprint: text,
  startsAt: text,
  endsAt: text,
  generatorURL: text,
  panelURL: text,
});
const delivery = z.object({
  alerts: z.custom<unknown[]>(Array.isArray, "expected a list of alerts"),
  status: status.optional(),
  groupKey: text,
  externalURL: text,
  truncatedAlerts: z.number().nullish(),
});

/** Reads a webhook of Alertmanager's, or of Grafana's, which adds to that. */
export async function readAlerts(body: unknown): Promise<Reading> {
  const { alerts, status, groupKey, externalURL, truncatedAlerts } = validate(delivery, body);
  if (alerts.length > MAX_ALERTS) {
    throw new Problem(422, `It has over ${MAX_ALERTS} alerts. Send fewer at a time.`);
  }
  const reports: Report[] = [];
  await forEachInSlices(alerts.entries(), ([index, sent]) => {
    const alert = validate(alertSchema, sent, { at: ["alerts", index] });
    const { alertname = "Alert", ...labels } = alert.labels ?? {};
    const { summary, description } = alert.annotations ?? {};
    const isOver = alert.status === "resolved";
    const where = labels.instance ? ` on ${labels.instance}` : "";
    const isTest = alertname === "TestAlert" && labels.instance === "Grafana";
    reports.push({
      subject: alert.fingerprint || JSON.stringify([alertname, Object.entries(labels).sort()]),
      state: isOver ? "ok" : "failed",
      order: [Math.max(timeOf(alert.startsAt), isOver ? timeOf(alert.endsAt) : 0), Number(isOver)],
      label: [alertname + where, isOver ? "resolved" : summary || description].filter(Boolean).join(
        ": ",
      ),
      link: alert.panelURL || alert.generatorURL || externalURL,
      group: groupKey?.slice(0, 1000),
      lateWithinMs: LATE_WITHIN_MS,
      ttlMs: isTest ? TEST_MS : undefined,
    });
  });
  if (!truncatedAlerts) return { reports };
  const note = `The sender left out ${truncatedAlerts} alerts. Set its max_alerts to 0.`;
  return { reports, note, ends: status === "resolved" ? groupKey?.slice(0, 1000) : undefined };
}

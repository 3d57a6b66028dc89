import assert from "node:assert/strict";
import feeds from "../../../plugins/feeds/mod.ts";
import notifier from "../../../plugins/notifier/mod.ts";
import { testService } from "../../support/service.js";

export const BASE = "/api/plugins/feeds";
export const SECRET = "s3cret+/é";

/** A service with the notifier, and the feeds in `config`. */
export async function feedService(config, { plugins = [], ...options } = {}) {
  const service = await testService({ plugins: [notifier, ...plugins, feeds], ...options });
  const patch = (config) => service.call("PATCH", `${BASE}/config`, config);
  const { status, body } = await patch(config);
  assert.equal(status, 200, body.detail);
  const signals = async () => (await service.call("GET", "/api/plugins/notifier/signals")).body;
  return Object.assign(service, {
    patch,
    signals,
    /** Each signal as `pattern: label`. */
    showing: async () => (await signals()).map(({ pattern, label }) => `${pattern}: ${label}`),
    status: async () => (await service.call("GET", `${BASE}/status`)).body.feeds[0],
    /** Posts to the hook `in`, by default with its secret in the query and no token. */
    deliver: (body, headers = {}, query = `?token=${encodeURIComponent(SECRET)}`) =>
      service.call("POST", `${BASE}/hooks/in${query}`, body, { authorization: "", ...headers }),
  });
}

/** The config of the hook `in`, with no look for a recovery unless `more` has one. */
export const hookOf = (preset, more) => ({
  hooks: { in: { preset, secret: SECRET, looks: { recovered: false }, ...more } },
});

/** An alert as Alertmanager sends it, with times in minutes. */
export function alert(name, start, end) {
  const time = (minute) => new Date(Date.UTC(2026, 0, 1, 0, minute)).toISOString();
  return {
    status: end === undefined ? "firing" : "resolved",
    labels: { alertname: name },
    annotations: {},
    startsAt: time(start),
    endsAt: end === undefined ? "0001-01-01T00:00:00Z" : time(end),
    generatorURL: "",
    fingerprint: `f-${name}`,
  };
}

/** A workflow run of GitHub's. */
export const run = (id, conclusion, more) => ({
  id,
  name: "CI",
  workflow_id: 7,
  run_attempt: 1,
  head_branch: "main",
  status: conclusion ? "completed" : "in_progress",
  conclusion,
  updated_at: "2026-01-01T00:00:00Z",
  html_url: `https://github.com/o/r/actions/runs/${id}`,
  repository: { full_name: "o/r" },
  head_repository: { full_name: "o/r" },
  ...more,
});

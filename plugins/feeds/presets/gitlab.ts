import * as z from "zod";
import { validate } from "../../../core/mod.ts";
import type { Report } from "../subjects.ts";
import { isAmong, type Preset, timeOf } from "./preset.ts";

const text = z.string().nullish();
const project = z.object({ path_with_namespace: text, web_url: text }).prefault({});
const event = z.object({ object_kind: z.string(), project, ref: text, after: text });
const pipeline = z.object({
  object_attributes: z.object({
    id: z.number().default(0),
    ref: z.string(),
    status: z.string(),
    source: text,
    finished_at: text,
    url: text,
  }),
  builds: z.array(z.object({ id: z.number() })).nullish(),
});

/** The other statuses lead up to these. */
const ENDS = new Map<string, Report["state"]>([
  ["success", "ok"],
  ["failed", "failed"],
  ...["canceled", "skipped", "manual", "scheduled"].map((status) => [status, "ended"] as const),
]);

/** Reads a webhook of GitLab's. */
export const readGitlab: Preset = (body, branches) => {
  const { object_kind, project: { path_with_namespace: path, web_url }, ...push } = validate(
    event,
    body,
  );
  if (/^0+$/.test(push.after ?? "")) {
    return { reports: [], ends: `${path}:${push.ref?.replace(/^refs\/\w+\//, "")}` };
  }
  if (object_kind !== "pipeline") {
    return { reports: [], note: 'Only "Pipeline events" light anything.' };
  }
  const { object_attributes: { id, ref, status, source, finished_at, url }, builds } = validate(
    pipeline,
    body,
  );
  if (!isAmong(ref, branches)) return { reports: [], note: "Its branch is not followed." };
  if (source === "parent_pipeline") {
    return { reports: [], note: "A child pipeline is left to its parent." };
  }
  const state = ENDS.get(status) ?? "busy";
  // A retry keeps the pipeline's id, and gives the job a new one.
  const lastJob = (builds ?? []).reduce((last, { id }) => Math.max(last, id), 0);
  const report: Report = {
    subject: `${path}/${ref}`,
    state,
    order: state === "busy"
      ? [id, lastJob]
      : [id, lastJob, state === "ended" ? 1 : 2, timeOf(finished_at), Number(state === "ok")],
    label: `${path} ${ref}: pipeline ${state === "busy" ? "is running" : status}`,
    link: url ?? `${web_url}/-/pipelines/${id}`,
    group: `${path}:${ref}`,
  };
  return { reports: [report] };
};

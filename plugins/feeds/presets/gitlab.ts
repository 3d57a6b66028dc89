import * as z from "zod";
import { validate } from "../../../core/mod.ts";
import type { FeedUpdate, Report } from "../report.ts";
import { BRANCH_IGNORED, matchesBranch, parseTimestamp } from "./preset.ts";

const optionalText = z.string().nullish();

/** The fields that every event has, plus the fields `ref` and `after` of a push event. */
const eventSchema = z.object({
  object_kind: z.string(),
  project: z.object({ path_with_namespace: optionalText, web_url: optionalText }).prefault({}),
  ref: optionalText,
  after: optionalText,
});

const pipelineEventSchema = z.object({
  object_attributes: z.object({
    id: z.number().default(0),
    ref: z.string(),
    status: z.string(),
    source: optionalText,
    finished_at: optionalText,
    url: optionalText,
  }),
  builds: z.array(z.object({ id: z.number() })).nullish(),
});

/** The statuses at which a pipeline stops. Any other status means that it is busy. */
const STATE_BY_FINAL_STATUS = new Map<string, Report["state"]>([
  ["success", "ok"],
  ["failed", "failed"],
  ["canceled", "ended"],
  ["skipped", "ended"],
  ["manual", "ended"],
  ["scheduled", "ended"],
]);

/** Parses a webhook from GitLab. */
export function parseGitlabDelivery(body: unknown, branches?: string[]): FeedUpdate {
  const event = validate(eventSchema, body);
  const { path_with_namespace: project, web_url: projectUrl } = event.project;

  // When a push deletes a branch or tag, the commit hash in `after` is all zeros.
  const isDeletion = /^0+$/.test(event.after ?? "");
  if (isDeletion) {
    // `refs/heads/main` becomes `main`.
    const branch = event.ref?.replace(/^refs\/\w+\//, "");
    return { reports: [], endedGroup: `${project}:${branch}` };
  }
  if (event.object_kind !== "pipeline") {
    return { reports: [], note: 'Only "Pipeline events" show a signal.' };
  }

  const { object_attributes: pipeline, builds: jobs } = validate(pipelineEventSchema, body);
  const { id, ref, status } = pipeline;
  if (!matchesBranch(ref, branches)) return { reports: [], note: BRANCH_IGNORED };
  if (pipeline.source === "parent_pipeline") {
    return { reports: [], note: "Ignored, because it is a child pipeline. Its parent is shown." };
  }

  const state = STATE_BY_FINAL_STATUS.get(status) ?? "busy";
  // A retry keeps the pipeline's id, but the retried job gets a higher id.
  const lastJobId = (jobs ?? []).reduce((highest, job) => Math.max(highest, job.id), 0);
  const order = [id, lastJobId];
  if (state !== "busy") {
    // A success or failure (rank 2) counts as newer than a stop without a result (rank 1). If all
    // else is equal, success wins.
    const rank = state === "ended" ? 1 : 2;
    order.push(rank, parseTimestamp(pipeline.finished_at), Number(state === "ok"));
  }
  const report: Report = {
    subject: `${project}/${ref}`,
    state,
    order,
    label: `${project} ${ref}: pipeline ${state === "busy" ? "is running" : status}`,
    link: pipeline.url ?? `${projectUrl}/-/pipelines/${id}`,
    group: `${project}:${ref}`,
  };
  return { reports: [report] };
}

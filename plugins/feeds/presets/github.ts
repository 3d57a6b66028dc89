import * as z from "zod";
import { isObject, validate } from "../../../core/mod.ts";
import type { FeedUpdate, Report } from "../report.ts";
import { BRANCH_IGNORED, matchesBranch, parseTimestamp } from "./preset.ts";

const optionalText = z.string().nullish();
const repositorySchema = z.object({ full_name: z.string() }).nullish();

/** A workflow run. Webhooks and the REST API use the same format. */
export const workflowRunSchema = z.object({
  id: z.number().default(0),
  workflow_id: z.number().nullish(),
  run_attempt: z.number().default(1),
  name: optionalText,
  head_branch: optionalText,
  status: optionalText,
  conclusion: optionalText,
  updated_at: optionalText,
  html_url: optionalText,
  repository: repositorySchema,
  head_repository: repositorySchema,
});
type WorkflowRun = z.infer<typeof workflowRunSchema>;

const workflowRunEvent = z.object({
  workflow_run: workflowRunSchema,
  workflow: z.object({ name: optionalText }).nullish(),
  repository: repositorySchema,
});

const deleteEvent = z.object({
  ref: z.string(),
  ref_type: z.string(),
  pusher_type: z.string(),
  repository: repositorySchema,
});

const FAILED_CONCLUSIONS = ["failure", "timed_out", "startup_failure"];

const OTHER_EVENT = 'Only the event "Workflow runs" shows a signal.';

/** Parses a webhook from GitHub. It recognises the type of event from the body's fields. */
export function parseGithubDelivery(body: unknown, branches?: string[]): FeedUpdate {
  if (!isObject(body)) return { reports: [], note: OTHER_EVENT };

  // A `create` event has the same fields as a `delete` event, plus `master_branch`.
  const deletion = "master_branch" in body ? undefined : deleteEvent.safeParse(body).data;
  if (deletion) {
    return { reports: [], endedGroup: `${deletion.repository?.full_name}:${deletion.ref}` };
  }
  if (!body.workflow_run) {
    // Only GitHub's `ping` event has a field called `zen`.
    const isPing = "zen" in body;
    return { reports: [], note: isPing ? "GitHub's ping arrived." : OTHER_EVENT };
  }

  const { workflow_run: run, workflow, repository } = validate(workflowRunEvent, body);
  const repo = repository?.full_name;
  if (!matchesBranch(branchOf(run, repo), branches)) return { reports: [], note: BRANCH_IGNORED };
  return { reports: [runToReport({ ...run, name: workflow?.name || run.name }, repo)] };
}

/**
 * Returns the branch of a run in `repo`. A fork's branch has its owner as a prefix: `alice:main`.
 */
export function branchOf(run: WorkflowRun, repo = run.repository?.full_name): string {
  const headRepo = run.head_repository?.full_name ?? repo;
  const isFork = headRepo?.toLowerCase() !== repo?.toLowerCase();
  const prefix = isFork ? `${headRepo?.split("/")[0]}:` : "";
  return `${prefix}${run.head_branch}`;
}

/** Converts a run in `repo` to a report, whose subject is the run's workflow and branch. */
export function runToReport(run: WorkflowRun, repo = run.repository?.full_name): Report {
  const { id, run_attempt, name, conclusion } = run;
  const branch = branchOf(run, repo);
  const isCompleted = run.status === "completed";
  const finalState = stateOfConclusion(conclusion);
  const completedAt = isCompleted ? parseTimestamp(run.updated_at) : 0;
  const outcome = isCompleted ? conclusion?.replace("_", " ") : "is running";
  return {
    subject: `${repo}/${run.workflow_id ?? name}/${branch}`,
    state: isCompleted ? finalState : "busy",
    // Within one attempt, "completed" is newer than "running". If all else is equal, success wins.
    order: [id, run_attempt, Number(isCompleted), completedAt, Number(finalState === "ok")],
    label: `${repo} ${branch}: ${name || "Workflow"} ${outcome}`,
    link: run.html_url,
    group: `${repo}:${branch}`,
  };
}

function stateOfConclusion(conclusion: WorkflowRun["conclusion"]): Report["state"] {
  if (conclusion === "success") return "ok";
  return FAILED_CONCLUSIONS.includes(conclusion ?? "") ? "failed" : "ended";
}

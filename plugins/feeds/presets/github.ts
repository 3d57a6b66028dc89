import * as z from "zod";
import { isObject, validate } from "../../../core/mod.ts";
import type { Report } from "../subjects.ts";
import { isAmong, type Preset, timeOf } from "./preset.ts";

const text = z.string().nullish();
const repository = z.object({ full_name: z.string() }).nullish();

/** A workflow run, as both a webhook and the REST API give it. */
export const runSchema = z.object({
  id: z.number().default(0),
  workflow_id: z.number().nullish(),
  run_attempt: z.number().default(1),
  name: text,
  head_branch: text,
  status: text,
  conclusion: text,
  updated_at: text,
  html_url: text,
  repository,
  head_repository: repository,
});

const runDelivery = z.object({
  workflow_run: runSchema,
  workflow: z.object({ name: text }).nullish(),
  repository,
});
const deletion = z.object({
  ref: z.string(),
  ref_type: z.string(),
  pusher_type: z.string(),
  repository,
});

const FAILURES = ["failure", "timed_out", "startup_failure"];

/** Reads a webhook of GitHub's. */
export const readGithub: Preset = (body, branches) => {
  // A `create` event differs from a `delete` by this field.
  const gone = isObject(body) && !("master_branch" in body) && deletion.safeParse(body).data;
  if (gone) return { reports: [], ends: `${gone.repository?.full_name}:${gone.ref}` };
  if (!isObject(body) || !body.workflow_run) {
    const isPing = isObject(body) && "zen" in body;
    return {
      reports: [],
      note: isPing ? "GitHub's ping arrived." : 'Only "Workflow runs" light anything.',
    };
  }
  const { workflow_run: run, workflow, repository } = validate(runDelivery, body);
  if (!isAmong(branchOf(run, repository?.full_name), branches)) {
    return { reports: [], note: "Its branch is not followed." };
  }
  return {
    reports: [reportOn({ ...run, name: workflow?.name || run.name }, repository?.full_name)],
  };
};

/** The branch of a run of the repository `repo`. A fork's "main" is not ours, and has its owner. */
export function branchOf(run: z.infer<typeof runSchema>, repo = run.repository?.full_name): string {
  const from = run.head_repository?.full_name ?? repo;
  return `${
    from?.toLowerCase() === repo?.toLowerCase() ? "" : `${from?.split("/")[0]}:`
  }${run.head_branch}`;
}

/** The report on a run of the repository `repo`. */
export function reportOn(run: z.infer<typeof runSchema>, repo = run.repository?.full_name): Report {
  const { id, run_attempt, name, conclusion } = run;
  const branch = branchOf(run, repo);
  const isOver = run.status === "completed";
  const verdict = conclusion === "success"
    ? "ok"
    : FAILURES.includes(conclusion!)
    ? "failed"
    : "ended";
  return {
    subject: `${repo}/${run.workflow_id ?? name}/${branch}`,
    state: isOver ? verdict : "busy",
    order: [
      id,
      run_attempt,
      Number(isOver),
      isOver ? timeOf(run.updated_at) : 0,
      Number(verdict === "ok"),
    ],
    label: `${repo} ${branch}: ${name || "Workflow"} ${
      isOver ? conclusion?.replace("_", " ") : "is running"
    }`,
    link: run.html_url,
    group: `${repo}:${branch}`,
  };
}

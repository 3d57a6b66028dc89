import {
  detailsOf,
  messageOf,
  type PluginContext,
  Problem,
  type RouteRequest,
  yieldToInput,
} from "../../core/mod.ts";
import { HOOK_UNAUTHORIZED } from "./api.ts";
import { parseBody, parseQuery } from "./body.ts";
import type { Hook, PresetName } from "./config.ts";
import type { Feed } from "./feed.ts";
import { parseAlertDelivery, TOO_MANY_ALERTS } from "./presets/alerts.ts";
import { parseGithubDelivery } from "./presets/github.ts";
import { parseGitlabDelivery } from "./presets/gitlab.ts";
import type { Preset } from "./presets/preset.ts";
import { parseUptimeKumaDelivery } from "./presets/uptime_kuma.ts";
import type { FeedUpdate } from "./report.ts";
import { readAuthenticatedBody } from "./secret.ts";

const PRESETS: Record<PresetName, Preset> = {
  "alertmanager": parseAlertDelivery,
  "grafana": parseAlertDelivery,
  "github": parseGithubDelivery,
  "gitlab": parseGitlabDelivery,
  "uptime-kuma": parseUptimeKumaDelivery,
};

/**
 * Parsing a larger body takes milliseconds, so `handleBody` pauses between its steps to let key
 * presses through.
 */
const MAX_SMALL_BODY_BYTES = 64 * 1024;

/**
 * Authenticates and handles a delivery (a request to a hook), and adds it to the history. Returns a
 * summary of its effect.
 */
export async function handleDelivery(
  ctx: PluginContext,
  feed: Feed,
  hook: Hook,
  request: RouteRequest,
): Promise<string> {
  try {
    const bytes = await readAuthenticatedBody(request, hook.secret);
    if (!bytes) throw new Problem(401, HOOK_UNAUTHORIZED);
    const summary = await feed.enqueue(() => handleBody(ctx, feed, hook, request.request, bytes));
    feed.addHistory(true, summary);
    return summary;
  } catch (error) {
    const isUnauthorized = detailsOf(error).code === HOOK_UNAUTHORIZED.code;
    const reason = isUnauthorized ? "its secret is wrong or missing." : messageOf(error);
    feed.addHistory(false, `Refused: ${reason}`);
    throw error;
  }
}

/** Emits the body as the event `user.<feed>`, and updates the feed if the hook has a preset. */
async function handleBody(
  ctx: PluginContext,
  feed: Feed,
  { preset, branches }: Hook,
  { headers, url }: Request,
  bytes: Uint8Array<ArrayBuffer>,
): Promise<string> {
  const isLarge = bytes.length > MAX_SMALL_BODY_BYTES;
  const body = bytes.length > 0
    ? await parseBody(bytes, headers.get("content-type") ?? "")
    : parseQuery(url);
  if (isLarge) await yieldToInput();
  const eventType = `user.${feed.name}`;
  ctx.emit(eventType, body);
  if (isLarge) await yieldToInput();

  const sentences: string[] = [];
  if (preset) {
    const update = await parseWithPreset(preset, body, branches);
    const changes = await feed.update(update);
    if (changes) {
      sentences.push(changes);
    } else if (update.reports.length > 0) {
      sentences.push("Nothing changed: this delivery is a repeat, or late.");
    }
    if (update.note) sentences.push(update.note);
  }
  return sentences.join(" ") || `Emitted ${eventType}.`;
}

async function parseWithPreset(
  preset: PresetName,
  body: unknown,
  branches: string[] | undefined,
): Promise<FeedUpdate> {
  try {
    return await PRESETS[preset](body, branches);
  } catch (error) {
    if (detailsOf(error).code === TOO_MANY_ALERTS.code) throw error;
    throw new Problem(422, {
      code: "delivery-format-mismatch",
      cause: `This is not what ${preset} sends by default (${messageOf(error)}).`,
      fix: "Check the hook's preset, and remove any custom template from the sender.",
    });
  }
}

import {
  messageOf,
  type PluginContext,
  Problem,
  type RouteRequest,
  yieldToInput,
} from "../../core/mod.ts";
import { NO_ENTRY } from "./api.ts";
import { readBody, readQuery } from "./body.ts";
import type { Hook } from "./config.ts";
import type { Feed } from "./feed.ts";
import { readAlerts } from "./presets/alerts.ts";
import { readGithub } from "./presets/github.ts";
import { readGitlab } from "./presets/gitlab.ts";
import type { Preset, Reading } from "./presets/preset.ts";
import { readUptimeKuma } from "./presets/uptime_kuma.ts";
import { bodyIfSigned } from "./secret.ts";

const PRESETS: Record<NonNullable<Hook["preset"]>, Preset> = {
  "alertmanager": readAlerts,
  "grafana": readAlerts,
  "github": readGithub,
  "gitlab": readGitlab,
  "uptime-kuma": readUptimeKuma,
};

/** Parsing a larger body takes milliseconds, so keys are handled between the steps. */
const SMALL_BYTES = 64 << 10;

/** Takes one delivery to a hook, and says what it did. */
export async function takeDelivery(
  ctx: PluginContext,
  feed: Feed,
  hook: Hook,
  request: RouteRequest,
): Promise<string> {
  try {
    const bytes = await bodyIfSigned(request, hook.secret);
    if (!bytes) throw new Problem(401, NO_ENTRY);
    const did = await feed.inTurn(() => takeBody(ctx, feed, hook, request.request, bytes));
    feed.note(true, did);
    return did;
  } catch (error) {
    const isStranger = messageOf(error) === NO_ENTRY;
    feed.note(
      false,
      `Refused: ${isStranger ? "its secret is wrong or missing." : messageOf(error)}`,
    );
    throw error;
  }
}

async function takeBody(
  ctx: PluginContext,
  feed: Feed,
  hook: Hook,
  { headers, url }: Request,
  bytes: Uint8Array<ArrayBuffer>,
): Promise<string> {
  const isLarge = bytes.length > SMALL_BYTES;
  const body = bytes.length > 0
    ? await readBody(bytes, headers.get("content-type") ?? "")
    : readQuery(url);
  if (isLarge) await yieldToInput();
  const type = `user.${feed.name}`;
  ctx.emit(type, body);
  if (isLarge) await yieldToInput();
  const reading = hook.preset && await read(hook, body);
  const news = reading && await feed.take(reading);
  const isOld = !news && !!reading?.reports.length;
  const remarks = [news, isOld && "Nothing new: it is a repeat, or late.", reading?.note];
  return remarks.filter(Boolean).join(" ") || `Emitted ${type}.`;
}

async function read({ preset, branches }: Hook, body: unknown): Promise<Reading> {
  try {
    return await PRESETS[preset!](body, branches);
  } catch (error) {
    throw new Problem(422, `This is not what ${preset} sends by default. ${messageOf(error)}`);
  }
}

import { messageOf, type PluginContext, Problem, type RouteRequest } from "../../core/mod.ts";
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
    const { headers, url } = request.request;
    const body = bytes.length > 0
      ? await readBody(bytes, headers.get("content-type") ?? "")
      : readQuery(url);
    const type = `user.${feed.name}`;
    ctx.emit(type, body);
    const reading = hook.preset && read(hook, body);
    const news = reading && await feed.take(reading);
    const isOld = !news && !!reading?.reports.length;
    const did =
      [news, isOld && "Nothing new: it is a repeat, or late.", reading?.note].filter(Boolean).join(
        " ",
      ) ||
      `Emitted ${type}.`;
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

function read({ preset, branches }: Hook, body: unknown): Reading {
  try {
    return PRESETS[preset!](body, branches);
  } catch (error) {
    throw new Problem(422, `This is not what ${preset} sends by default. ${messageOf(error)}`);
  }
}

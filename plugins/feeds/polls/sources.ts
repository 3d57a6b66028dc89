import { type PluginContext, quote, readProgram, systemMessageOf } from "../../../core/mod.ts";
import type { Poll } from "../config.ts";
import { httpGet, readText, requireSuccess } from "./http.ts";
import { openParser } from "./response_parser.ts";

/**
 * Reads the current value of a poll's folder, command, MQTT topic or URL, and throws if that fails.
 * Without a `field`, the value of a URL is its HTTP status.
 */
export async function readValue(
  ctx: PluginContext,
  poll: Poll,
  signal: AbortSignal,
): Promise<unknown> {
  const { url, headers, command, folder, topic, field } = poll;
  if (folder) return await countFiles(folder, signal);
  if (command) {
    if (!ctx.service.allowCommands) throw new Error("Start blinkbus with --allow-commands.");
    return extractValue(ctx, await readProgram(command, signal), field);
  }
  if (topic) return extractValue(ctx, await readLastMessage(ctx, topic), field);

  const response = await httpGet(url!, headers, signal);
  await requireSuccess(response);
  if (field) return extractValue(ctx, await readText(response), field);
  await response.body?.cancel();
  return response.status;
}

async function extractValue(
  ctx: PluginContext,
  text: string,
  field: string | undefined,
): Promise<unknown> {
  using parser = openParser(ctx, text);
  return await parser.call("extractValue", text, field);
}

/** Counts the entries of a folder, except for subfolders and hidden files. */
async function countFiles(folder: string, signal: AbortSignal): Promise<number> {
  let count = 0;
  try {
    for await (const { name, isDirectory } of Deno.readDir(folder)) {
      signal.throwIfAborted();
      if (!isDirectory && !name.startsWith(".")) count++;
    }
  } catch (error) {
    const fix = folder.startsWith("~") ? ' Write the whole path: "~" is not expanded.' : "";
    throw new Error(`Cannot read ${quote(folder)}: ${systemMessageOf(error)}.${fix}`);
  }
  return count;
}

async function readLastMessage({ plugins }: PluginContext, topic: string): Promise<string> {
  const bridge = plugins.withRole("messages");
  if (!bridge) throw new Error("This service has no MQTT plugin.");
  const response = await plugins.call(bridge.id, "POST", "read", { topic });
  const { payload } = response as { payload: string | null };
  if (payload === null) throw new Error(`Nothing has been published to ${quote(topic)} yet.`);
  return payload;
}

import { messageOf, type PluginContext, quote, readProgram } from "../../../core/mod.ts";
import type { Poll } from "../config.ts";
import { openReader } from "./answer_reader.ts";
import { get, requireSuccess, textOf } from "./http.ts";

/** What a poll of an address, a command, a folder or a topic reads now. Throws why it cannot. */
export async function readValue(
  ctx: PluginContext,
  poll: Poll,
  signal: AbortSignal,
): Promise<unknown> {
  const { url, headers, command, folder, topic, field } = poll;
  if (folder) return await countFiles(folder, signal);
  if (command) {
    if (!ctx.service.allowCommands) throw new Error("Start blinkbus with --allow-commands.");
    return pick(ctx, await readProgram(command, signal), field);
  }
  if (topic) return pick(ctx, await lastMessage(ctx, topic), field);
  const response = await get(url!, headers, signal);
  await requireSuccess(response);
  if (field) return pick(ctx, await textOf(response), field);
  await response.body?.cancel();
  return response.status;
}

async function pick(ctx: PluginContext, text: string, field: string | undefined): Promise<unknown> {
  using reader = openReader(ctx, text);
  return await reader.call("pick", text, field);
}

async function countFiles(folder: string, signal: AbortSignal): Promise<number> {
  let count = 0;
  try {
    for await (const { name, isDirectory } of Deno.readDir(folder)) {
      signal.throwIfAborted();
      if (!isDirectory && !name.startsWith(".")) count++;
    }
  } catch (error) {
    const fix = folder.startsWith("~") ? ' Write the whole path: "~" is not expanded.' : "";
    throw new Error(`Cannot read ${quote(folder)}: ${messageOf(error).split(" (os ")[0]}.${fix}`);
  }
  return count;
}

async function lastMessage({ plugins }: PluginContext, topic: string): Promise<string> {
  const bridge = plugins.withRole("messages");
  if (!bridge) throw new Error("No plugin here speaks MQTT.");
  const { payload } = await plugins.call(bridge.id, "POST", "read", { topic }) as {
    payload: string | null;
  };
  if (payload === null) throw new Error(`Nothing has been published to ${quote(topic)} yet.`);
  return payload;
}

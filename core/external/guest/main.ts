/** The program of a plugin's process. It gets the plugin's text from the service. @module */

import { ConfigSchema } from "../../host/config.ts";
import type { Plugin } from "../../host/plugin.ts";
import { PluginRun } from "../../host/plugin_run.ts";
import { answer } from "../../routes/answer.ts";
import { DEFAULT_MAX_BYTES } from "../../routes/body.ts";
import { Problem } from "../../util/problem.ts";
import { readLines } from "../lines.ts";
import { MAX_TEXT_CHARACTERS, type Question, type ServiceMessage, toFailure } from "../protocol.ts";
import { StateCopy } from "../state_copy.ts";
import { describe, importPlugin } from "./describe.ts";
import { explain } from "./explain.ts";
// Loaded here, since the plugin has no permission to read it.
import "./mod.ts";
import { Remote } from "./remote.ts";
import { send } from "./send.ts";

const run = new PluginRun(crash);
const remote = new Remote(run);
let file = "the plugin";
let plugin: Plugin;

function crash(error: unknown): void {
  send({ kind: "crash", text: explain(error, file).slice(0, MAX_TEXT_CHARACTERS) });
}

async function respond(question: Question): Promise<unknown> {
  switch (question.ask) {
    case "ping":
      return;
    case "load":
      file = question.file;
      plugin = await importPlugin(file, question.source);
      return describe(plugin);
    case "check":
      return new ConfigSchema(plugin.config).parse(question.config);
    case "configure":
      return await run.reconfigure(new ConfigSchema(plugin.config).parse(question.config));
    case "start": {
      run.config = new ConfigSchema(plugin.config).parse(question.config);
      const state = new StateCopy(question.state);
      return void await plugin.start(remote.context(plugin, question.permissions, state));
    }
    case "act":
      return void await remote.offered.get(question.action)?.run(question.amount);
    case "answer":
      return await serve(question);
    case "stop":
      return await run.stop();
  }
}

async function serve(
  { route: index, url, params, headers, base64 }: Extract<Question, { ask: "answer" }>,
): Promise<unknown> {
  const route = plugin.routes![index];
  const handler = run.handlers.get(route);
  if (!handler) throw new Problem(501, `The plugin ${plugin.id} does not serve this route.`);
  const body = route.method === "GET" ? null : Uint8Array.fromBase64(base64);
  const request = new Request(url, { method: route.method, headers, body });
  const response = await answer(route, handler, request, params as Record<string, string>);
  const bytes = await response.bytes();
  if (bytes.length > DEFAULT_MAX_BYTES) {
    throw new Error(`The plugin's answer is over the limit of ${DEFAULT_MAX_BYTES} bytes.`);
  }
  const type = response.headers.get("content-type");
  return { status: response.status, type, base64: bytes.toBase64() };
}

async function reply(id: number, question: Question): Promise<void> {
  try {
    send({ kind: "reply", id, value: await respond(question) });
  } catch (error) {
    // A problem that a route or a schema raises is for the caller, who has no use for a line number.
    const forCaller = error instanceof Problem && ["answer", "check", "act"].includes(question.ask);
    const detail = forCaller ? error.message : explain(error, file);
    send({ kind: "reply", id, failure: toFailure(error, detail.slice(0, MAX_TEXT_CHARACTERS)) });
  }
}

addEventListener("error", (event) => (event.preventDefault(), crash(event.error)));
addEventListener("unhandledrejection", (event) => (event.preventDefault(), crash(event.reason)));
// Standard output carries the messages.
for (const method of ["log", "info", "debug", "warn", "error", "dir", "table"] as const) {
  console[method] = (...values: unknown[]) => {
    const words = values.map((value) => typeof value === "string" ? value : Deno.inspect(value));
    const level = method === "warn" || method === "error" ? method : "info";
    send({ kind: "log", level, text: words.join(" ").slice(0, MAX_TEXT_CHARACTERS) });
  };
}

for await (const line of readLines(Deno.stdin.readable)) {
  const message: ServiceMessage = JSON.parse(line);
  if (message.kind === "question") reply(message.id, message.question);
  else if (message.kind === "event") remote.deliver(message.event);
  else if (message.kind === "lists") Object.assign(remote.lists, message.lists);
  else remote.ran(message.id, message.failure);
}
Deno.exit();

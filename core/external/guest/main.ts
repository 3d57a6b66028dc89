/**
 * The program that runs inside a sandbox. It reads the service's messages from standard input,
 * starting with the plugin's source, and writes its own messages to standard output.
 *
 * @module
 */

import { ConfigSchema } from "../../host/config.ts";
import type { Plugin } from "../../host/plugin.ts";
import { PluginRun } from "../../host/plugin_run.ts";
import { answer } from "../../routes/answer.ts";
import { DEFAULT_MAX_BYTES } from "../../routes/body.ts";
import { Problem } from "../../util/problem.ts";
import { readLines } from "../lines.ts";
import {
  MAX_TEXT_CHARACTERS,
  type Question,
  serializeError,
  type ServiceMessage,
} from "../protocol.ts";
import { StateCopy } from "../state_copy.ts";
import { describePlugin, importPlugin } from "./describe.ts";
import { explainError, isAddressInUse } from "./explain.ts";
// This preloads the module `blinkbus`, because the plugin has no permission to read it from disk.
import "./mod.ts";
import { send } from "./send.ts";
import { ServiceProxy } from "./service_proxy.ts";

/**
 * A question is a request from the service (see `protocol.ts`). Errors from these questions are
 * shown to whoever called the plugin's route or action or changed its config, not to its author.
 */
const CALLER_QUESTIONS: Question["ask"][] = ["answer", "check", "act"];

const pluginRun = new PluginRun(reportCrash);
const service = new ServiceProxy(pluginRun);
let fileName = "the plugin";
let plugin: Plugin;

addEventListener("error", (event) => {
  event.preventDefault();
  reportCrash(event.error);
});
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  reportCrash(event.reason);
});
redirectConsoleToLog();

for await (const line of readLines(Deno.stdin.readable)) handleMessage(JSON.parse(line));
Deno.exit();

function handleMessage(message: ServiceMessage): void {
  switch (message.kind) {
    case "question":
      // This is not awaited, so that a slow handler does not block later messages.
      reply(message.id, message.question);
      break;
    case "event":
      service.deliver(message.event);
      break;
    case "lists":
      Object.assign(service.lists, message.lists);
      break;
    case "ran":
      service.settleAction(message.id, message.failure);
      break;
  }
}

async function reply(id: number, question: Question): Promise<void> {
  try {
    send({ kind: "reply", id, value: await handleQuestion(question) });
  } catch (error) {
    // A `Problem` from a route, schema or action is meant for the caller, who needs no line number.
    const isForCaller = error instanceof Problem && CALLER_QUESTIONS.includes(question.ask);
    const detail = isForCaller ? error.message : explainError(error, fileName);
    const failure = serializeError(error, detail.slice(0, MAX_TEXT_CHARACTERS));
    // The host retries a start that failed with this code.
    if (!isForCaller && isAddressInUse(error)) failure.code = "address-in-use";
    send({ kind: "reply", id, failure });
  }
}

async function handleQuestion(question: Question): Promise<unknown> {
  switch (question.ask) {
    case "ping":
      return;
    case "load":
      fileName = question.file;
      plugin = await importPlugin(fileName, question.source);
      return describePlugin(plugin);
    case "check":
      return parseConfig(question.config);
    case "configure":
      return await pluginRun.checkAndApplyConfig(parseConfig(question.config));
    case "start": {
      pluginRun.config = parseConfig(question.config);
      const state = new StateCopy(question.state);
      await plugin.start(service.createContext(plugin, question.permissions, state));
      return;
    }
    case "act":
      await service.actionsById.get(question.action)?.run(question.amount);
      return;
    case "answer":
      return await handleRequest(question);
    case "stop":
      return await pluginRun.stop();
  }
}

function parseConfig(config: unknown): unknown {
  return new ConfigSchema(plugin.config).parse(config);
}

/** Runs the handler of one of the plugin's routes, and returns its response as JSON. */
async function handleRequest(
  { route: routeIndex, url, params, headers, base64 }: Extract<Question, { ask: "answer" }>,
): Promise<unknown> {
  const route = plugin.routes![routeIndex];
  const handler = pluginRun.handlers.get(route);
  if (!handler) {
    throw new Problem(501, {
      code: "route-not-served",
      cause: `The plugin ${plugin.id} does not serve this route.`,
    });
  }
  const body = route.method === "GET" ? null : Uint8Array.fromBase64(base64);
  const request = new Request(url, { method: route.method, headers, body });
  const response = await answer(route, handler, request, params as Record<string, string>);
  const bytes = await response.bytes();
  if (bytes.length > DEFAULT_MAX_BYTES) {
    throw new Error(`The plugin's response is over the limit of ${DEFAULT_MAX_BYTES} bytes.`);
  }
  const type = response.headers.get("content-type");
  return { status: response.status, type, base64: bytes.toBase64() };
}

/** Tells the service about an uncaught error. The service then kills this process. */
function reportCrash(error: unknown): void {
  const text = explainError(error, fileName).slice(0, MAX_TEXT_CHARACTERS);
  // A server from `node:net` reports a busy address as an uncaught error while `start` is running.
  send({ kind: "crash", text, code: isAddressInUse(error) ? "address-in-use" : undefined });
}

/** Standard output carries the messages to the service, so `console` must not write to it. */
function redirectConsoleToLog(): void {
  for (const method of ["log", "info", "debug", "warn", "error", "dir", "table"] as const) {
    console[method] = (...values: unknown[]) => {
      const texts = values.map((value) => typeof value === "string" ? value : Deno.inspect(value));
      const level = method === "warn" || method === "error" ? method : "info";
      send({ kind: "log", level, text: texts.join(" ").slice(0, MAX_TEXT_CHARACTERS) });
    };
  }
}

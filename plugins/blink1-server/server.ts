/** An HTTP server with the paths, defaults and JSON responses of blink1-tiny-server. @module */

import {
  didYouMean,
  messageOf,
  type PluginContext,
  Problem,
  quote,
  VERSION,
} from "../../core/mod.ts";
import { parseArguments } from "./arguments.ts";
import { Blink1List } from "./blink1_list.ts";
import { BLACK, formatColor } from "./color.ts";
import { colorCommands } from "./color_commands.ts";
import type { Config } from "./config.ts";
import { NamedPatterns } from "./named_patterns.ts";
import { patternCommands } from "./pattern_commands.ts";
import { playCommands } from "./play_commands.ts";

const HEADERS = { "cache-control": "no-store", "x-content-type-options": "nosniff" };
/** Captures the command's name: `pattern/play` in `/blink1/pattern/play/`, or "" in `/blink1`. */
const COMMAND_PATH = /^\/blink1(?:\/|$)(.*?)\/?$/;

/** Serves the protocol on the loopback interface until the plugin stops. */
export function listen(ctx: PluginContext<Config>): void {
  const { port } = ctx.config;
  const handler = createHandler(ctx);
  try {
    const options = { hostname: "127.0.0.1", port, signal: ctx.signal, onListen: () => {} };
    const server = Deno.serve(options, handler);
    ctx.onStop(() => server.finished);
  } catch (error) {
    const cause = error instanceof Deno.errors.AddrInUse ? "it is in use" : messageOf(error);
    throw new Error(
      `Cannot listen on port ${port}: ${cause}. Stop blink1-tiny-server or Blink1Control if ` +
        'one is running, or choose another "port".',
    );
  }
}

/** Returns the function that handles the protocol's requests. */
export function createHandler(ctx: PluginContext<Config>): (request: Request) => Response {
  const blink1s = new Blink1List(ctx);
  const patterns = new NamedPatterns(ctx.state);
  const commands = new Map(Object.entries({
    ...colorCommands(blink1s),
    ...playCommands(blink1s, patterns),
    ...patternCommands(patterns),
  }));
  const paths = [...commands.keys()].map((name) => `/blink1/${name}`);

  /** Runs the command in a URL, and returns the JSON for the response. */
  function runCommand({ pathname, searchParams }: URL): object {
    const name = COMMAND_PATH.exec(pathname)?.[1];
    const command = name === undefined ? undefined : commands.get(name);
    if (!command) {
      throw new Problem(404, {
        code: "command-not-found",
        cause: `There is no ${quote(pathname)}.${didYouMean(pathname, paths)}`,
      });
    }
    const args = parseArguments(searchParams);
    // The response echoes every argument except `id`.
    const { rgb = BLACK, id: _, ...fields } = { ...args, ...command(args) };
    return { version: VERSION, ...fields, time: fields.millis / 1000, rgb: formatColor(rgb) };
  }

  return (request) => {
    try {
      const url = validateRequest(request);
      if (url.pathname === "/") return new Response(`${paths.join("\n")}\n`, { headers: HEADERS });
      return Response.json(runCommand(url), { headers: HEADERS });
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      const { status, message: detail } = error;
      const headers = { ...HEADERS, "content-type": "application/problem+json" };
      return Response.json({ type: "about:blank", status, detail }, { status, headers });
    }
  };
}

/**
 * Returns the URL of a request. The protocol has no authentication, so this throws unless the
 * request comes from a script or from a browser's address bar. A web page can send a GET without an
 * `Origin` header, for example with an image, so the other headers that browsers add are checked
 * too.
 */
function validateRequest({ url, method, headers }: Request): URL {
  const parsed = URL.parse(url);
  if (parsed?.hostname !== "127.0.0.1" && parsed?.hostname !== "localhost") {
    throw new Problem(403, {
      code: "host-not-allowed",
      cause: `The Host ${quote(headers.get("host"))} is not localhost or 127.0.0.1.`,
    });
  }
  const site = headers.get("sec-fetch-site") ?? "none";
  if (site !== "none" || headers.has("origin") || headers.has("referer")) {
    throw new Problem(403, {
      code: "web-page-not-allowed",
      cause: "Web pages may not set the lights.",
      fix: "Call from a script.",
    });
  }
  if (!["GET", "HEAD", "POST"].includes(method)) {
    throw new Problem(405, { code: "method-not-allowed", cause: "Use GET." });
  }
  return parsed;
}

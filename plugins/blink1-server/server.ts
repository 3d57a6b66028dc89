import {
  didYouMean,
  messageOf,
  type PluginContext,
  Problem,
  quote,
  VERSION,
} from "../../core/mod.ts";
import { hexOf, parseArguments } from "./arguments.ts";
import { colorCommands } from "./color_commands.ts";
import { BLACK } from "./lamp.ts";
import { Lamps } from "./lamps.ts";
import { NamedPatterns } from "./named_patterns.ts";
import { patternCommands } from "./pattern_commands.ts";
import { playCommands } from "./play_commands.ts";
import type { Config } from "./config.ts";

const HEADERS = { "cache-control": "no-store", "x-content-type-options": "nosniff" };

/** Serves the protocol on loopback until the plugin stops. */
export function listen(ctx: PluginContext<Config>): void {
  const { port } = ctx.config;
  const handler = handlerFor(ctx);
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

/** Answers the protocol's requests, with the defaults and the `status` of blink1-tiny-server. */
export function handlerFor(ctx: PluginContext<Config>): (request: Request) => Response {
  const lamps = new Lamps(ctx);
  const patterns = new NamedPatterns(ctx.state);
  const commands = new Map(Object.entries({
    ...colorCommands(lamps),
    ...playCommands(lamps, patterns),
    ...patternCommands(patterns),
  }));
  const known = [...commands.keys()].map((name) => `/blink1/${name}`);
  const answer = ({ pathname, searchParams }: URL): object => {
    const command = commands.get(pathname.replace(/^\/blink1(\/|$)(.*?)\/?$/, "$2"));
    if (!command) {
      throw new Problem(404, `There is no ${quote(pathname)}.${didYouMean(pathname, known)}`);
    }
    const args = parseArguments(searchParams);
    const { rgb = BLACK, id: _, ...fields } = { ...args, ...command(args) };
    return { version: VERSION, ...fields, time: fields.millis / 1000, rgb: hexOf(rgb) };
  };

  return (request) => {
    try {
      const url = admit(request);
      if (url.pathname === "/") return new Response(`${known.join("\n")}\n`, { headers: HEADERS });
      return Response.json(answer(url), { headers: HEADERS });
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      const { status, message: detail } = error;
      const headers = { ...HEADERS, "content-type": "application/problem+json" };
      return Response.json({ type: "about:blank", status, detail }, { status, headers });
    }
  };
}

/**
 * The URL of a request that comes from a script or from the address bar. A page can send a GET
 * without an `Origin`, by an image for one, so the browser's other marks count too.
 */
function admit({ url, method, headers }: Request): URL {
  const parsed = URL.parse(url);
  if (parsed?.hostname !== "127.0.0.1" && parsed?.hostname !== "localhost") {
    throw new Problem(403, `The Host ${quote(headers.get("host"))} is not localhost or 127.0.0.1.`);
  }
  const site = headers.get("sec-fetch-site") ?? "none";
  if (site !== "none" || headers.has("origin") || headers.has("referer")) {
    throw new Problem(403, "Web pages may not set the lights. Call from a script.");
  }
  if (!["GET", "HEAD", "POST"].includes(method)) throw new Problem(405, "Use GET.");
  return parsed;
}

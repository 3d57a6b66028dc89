import { messageOf, Problem, quote } from "../core/util/problem.ts";
import { isLoopback } from "../web/api/site_guard.ts";
import { findToken, isTokenVariableEmpty, readServiceFile, resolveDataDir } from "./data_dir.ts";
import { usageError } from "./flags.ts";
import { readLogin, requireListener } from "./login.ts";

const DEFAULT_URL = "http://127.0.0.1:8420";
/** Longer than a plugin may take to stop and start. */
const TIMEOUT_MS = 30_000;

/** The flags of every command that talks to a service. */
export const REMOTE_FLAGS = {
  "url": { type: "string" },
  "data-dir": { type: "string" },
  "json": { type: "boolean", default: false },
} as const;

/** Their part of a command's help. */
export const REMOTE_HELP = `  --json            Print JSON
  --data-dir DIR    Talk to the service that runs on DIR
  --url URL         Talk to the service at URL (BLINKBUS_URL), with the token in BLINKBUS_TOKEN`;

/** A running service, found through its data directory or given by its address. */
export class Remote {
  readonly url: string;
  #headers: Record<string, string> = {};
  /** The user who must be listening there, if that is known. */
  #owner: number | undefined;

  /** `as` chooses among the tokens that `blinkbus setup` has given, or is a token itself. */
  constructor(
    flags: { "url"?: string; "data-dir"?: string },
    as: "token" | "desktopToken" | { secret?: string } = "token",
  ) {
    const dataDir = resolveDataDir(flags["data-dir"]);
    const given = flags.url || Deno.env.get("BLINKBUS_URL");
    const local = readServiceFile(dataDir)?.url;
    const login = flags["data-dir"] || Deno.env.get("BLINKBUS_DATA_DIR") ? undefined : readLogin();
    const tokenGiven = Boolean(Deno.env.get("BLINKBUS_TOKEN"));
    // A system service's data directory is closed to users, who bring a token instead.
    const found = given || local || login?.url ||
      (tokenGiven && !flags["data-dir"] ? DEFAULT_URL : undefined);
    if (!found) {
      throw new Problem(503, `No service is running on ${dataDir}. Start one: blinkbus start`);
    }
    // Whoever set the variable meant a particular token, which may have fewer rights than ours.
    if (typeof as === "string" && isTokenVariableEmpty()) {
      throw new Problem(
        401,
        "BLINKBUS_TOKEN is empty. Set it to a token, or unset it to use this user's own.",
      );
    }
    const url = URL.parse(found);
    if (!url?.protocol.startsWith("http")) {
      throw usageError(`${quote(found)} is not an address such as ${DEFAULT_URL}.`);
    }
    this.url = url.origin;
    const system = found !== local && this.url === login?.url ? login : undefined;
    this.#owner = system?.uid;
    // The data directory's token goes only to its service, while that runs.
    const isNear = tokenGiven || found === local || local && isLoopback(url.hostname) &&
        url.port === new URL(local).port;
    const secret = typeof as === "object"
      ? as.secret
      : system && !tokenGiven
      ? system[as]
      : isNear && findToken(dataDir)?.secret;
    if (secret) this.#headers.authorization = `Bearer ${secret}`;
  }

  /** Sends a request and gives the response, or throws the service's `Problem`. */
  async send(
    path: string,
    init: RequestInit & { headers?: Record<string, string> },
  ): Promise<Response> {
    if (this.#owner !== undefined) requireListener(this.url, this.#owner);
    const headers = { ...this.#headers, ...init.headers };
    const response = await fetch(this.url + path, { ...init, headers }).catch((error) => {
      const message = messageOf(error.cause ?? error);
      if (message.includes("certificate")) {
        const fix = "Use a name that it has, and set DENO_CERT to its authority's file.";
        const cause = message.split("certificate: ").at(-1);
        throw new Problem(503, `The certificate of ${this.url} is not trusted: ${cause}. ${fix}`);
      }
      const cause = message.split(": ").at(-1);
      throw new Problem(503, `No service answers at ${this.url}: ${cause}. Is blinkbus running?`);
    });
    // The port could have changed hands in between, and `blinkbus desktop` obeys the answer.
    if (this.#owner !== undefined) requireListener(this.url, this.#owner);
    if (response.ok) return response;
    const { detail, ...extra } = await response.json().catch(() => ({}));
    const message = detail ?? `${this.url} answered ${response.status}.`;
    throw new Problem(response.status, message, extra);
  }

  /** Sends JSON and gives the JSON of the answer. */
  async call<T>(method: string, path: string, body?: unknown, timeoutMs = TIMEOUT_MS): Promise<T> {
    const signal = AbortSignal.timeout(timeoutMs);
    const text = await (await this.send(path, { method, body: JSON.stringify(body), signal }))
      .text();
    return text === "" ? undefined as T : JSON.parse(text);
  }
}

/** The path of a plugin, or of one of its routes. */
export function pluginPath(id: string, ...rest: string[]): string {
  return `/api/plugins/${[id, ...rest].map(encodeURIComponent).join("/")}`;
}

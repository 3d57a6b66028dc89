import { causeAndFix, type ErrorDetails, messageOf, Problem } from "../core/util/problem.ts";
import {
  findService,
  type ServiceFlags,
  type ServiceTarget,
  type TokenChoice,
} from "./find_service.ts";
import { requirePortOwner } from "./login.ts";

/** The timeout of a request. It is longer than a plugin may take to stop and start again. */
const TIMEOUT_MS = 30_000;
/** Matches the HTTP method with which a route is written, as in `POST /api/events`. */
const HTTP_METHOD = /\b(GET|POST|PUT|PATCH|DELETE) /;

/** The flags of every command that talks to a service. */
export const CLIENT_FLAGS = {
  "url": { type: "string" },
  "data-dir": { type: "string" },
  "json": { type: "boolean", default: false },
} as const;

/** The help for {@linkcode CLIENT_FLAGS}, in a command that has no JSON output. */
export const CLIENT_HELP_WITHOUT_JSON = `  --data-dir DIR    Talk to the service that runs on DIR
  --url URL         Talk to the service at URL (BLINKBUS_URL), with the token in BLINKBUS_TOKEN`;

/** The help for {@linkcode CLIENT_FLAGS}. */
export const CLIENT_HELP = `  --json            Print JSON\n${CLIENT_HELP_WITHOUT_JSON}`;

/** Sends requests to the API of a running service. */
export class ServiceClient {
  #target: ServiceTarget;

  /** Throws if no service can be found. `find_service.ts` has the rules. */
  constructor(flags: ServiceFlags, token: TokenChoice = "token") {
    this.#target = findService(flags, token);
  }

  /** The origin of the service, such as `http://127.0.0.1:8420`. */
  get url(): string {
    return this.#target.url;
  }

  /** Sends a request and returns the response. Throws a `Problem` unless the status is 2xx. */
  async request(
    path: string,
    init: RequestInit & { headers?: Record<string, string> } = {},
  ): Promise<Response> {
    const { url, secret, ownerUid } = this.#target;
    if (ownerUid !== undefined) requirePortOwner(url, ownerUid);
    const headers = { ...secret && { authorization: `Bearer ${secret}` }, ...init.headers };
    const response = await fetch(url + path, { ...init, headers }).catch((error) => {
      throw connectionError(url, error);
    });
    // Another user could have taken the port during the request. That matters because the desktop
    // helper runs the programs that a response names.
    if (ownerUid !== undefined) requirePortOwner(url, ownerUid);
    if (!response.ok) throw await responseError(url, response);
    return response;
  }

  /** Sends `body` as JSON and returns the parsed response, or undefined if that is empty. */
  async call<T>(method: string, path: string, body?: unknown, timeoutMs = TIMEOUT_MS): Promise<T> {
    const signal = AbortSignal.timeout(timeoutMs);
    const response = await this.request(path, { method, body: JSON.stringify(body), signal });
    const text = await response.text();
    return text === "" ? undefined as T : JSON.parse(text);
  }
}

/** Returns the API path of a plugin, or of one of its routes. */
export function pluginPath(id: string, ...segments: string[]): string {
  return `/api/plugins/${[id, ...segments].map(encodeURIComponent).join("/")}`;
}

/** Explains why `fetch` failed. Deno provides no code here, only messages joined by colons. */
function connectionError(url: string, error: Error): Problem {
  const message = messageOf(error.cause ?? error);
  if (message.includes("certificate")) {
    const cause = message.split("certificate: ").at(-1);
    const fix = "Use a host name that the certificate lists, and set DENO_CERT to the file of " +
      "its certificate authority.";
    return new Problem(503, `The certificate of ${url} is not trusted: ${cause}. ${fix}`);
  }
  const cause = message.split(": ").at(-1);
  return new Problem(503, `No service answers at ${url}: ${cause}. Is blinkbus running?`);
}

/** Turns an error response into a `Problem` that is worded for a user of the command line. */
async function responseError(url: string, response: Response): Promise<Problem> {
  const { detail, ...extra } = await response.json().catch(() => ({}));
  const message = messageWithCommands(extra) ?? detail ?? `${url} answered ${response.status}.`;
  return new Problem(response.status, message, extra);
}

/**
 * The API may suggest an HTTP request as the fix. If it also lists shell commands, this returns a
 * message that suggests those commands instead.
 */
function messageWithCommands({ cause, fix, commands }: Partial<ErrorDetails>): string | undefined {
  if (!cause || !fix || !HTTP_METHOD.test(fix)) return undefined;
  if (!Array.isArray(commands) || commands.length === 0) return undefined;
  const separator = commands.length === 1 ? " " : "\n  ";
  return causeAndFix({ cause, fix: ["Run:", ...commands].join(separator) });
}

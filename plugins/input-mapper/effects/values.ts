import { isObject } from "../../../core/mod.ts";

/** What an effect with `values` can take from its firing. */
export interface Values {
  action: string;
  amount: number;
  /** Empty when no device fired it. */
  device: string;
}

/** The fields of an effect that can take them. */
interface Fillable {
  url?: string;
  headers?: Record<string, string>;
  body?: unknown;
  payload?: unknown;
  argv?: string[];
}

const PLACEHOLDER = /\{(action|amount|device)\}/g;

/** Why `effect` cannot take values safely, if it cannot. */
export function checkValues({ url = "", argv = [] }: Fillable): string | undefined {
  const takes = (text = ""): boolean => text.search(PLACEHOLDER) >= 0;
  if (takes(/^[^/]*\/*[^/?#]*/.exec(url)![0])) return "an address's host cannot take a value.";
  if (takes(argv[0])) return "the program cannot take a value, only its arguments.";
  const isScript = (word: string, at: number): boolean =>
    /^-[a-z]*c$/.test(argv[at - 1]) && /\{(action|device)\}/.test(word) &&
    argv.slice(0, at).some((earlier) => /(^|\/)\w*sh$/.test(earlier));
  if (!argv.some(isScript)) return undefined;
  return 'a shell would run the value as code. Use "$BLINKBUS_DEVICE" or "$BLINKBUS_ACTION" there.';
}

/** `effect` with the values filled in, each escaped for its place. */
export function fillValues<T extends Fillable>(effect: T, values: Values): T {
  const fill = (text: string, escape: (value: string) => string = String): string =>
    text.replace(PLACEHOLDER, (_, name: keyof Values) => escape(String(values[name])));
  const fillJson = (value: unknown): unknown => {
    if (typeof value === "string") return value === "{amount}" ? values.amount : fill(value);
    if (Array.isArray(value)) return value.map(fillJson);
    if (!isObject(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, fillJson(part)]));
  };
  const { url, headers, body, payload, argv } = effect;
  return {
    ...effect,
    url: url && fill(url, encodeURIComponent),
    body: typeof body === "string" ? fill(body, escaperFor(body, headers)) : fillJson(body),
    payload: fillJson(payload),
    argv: argv?.map((word) => fill(word)),
  };
}

function escaperFor(body: string, headers?: Record<string, string>): (value: string) => string {
  const type = new Headers(headers).get("content-type") ?? "";
  if (/urlencoded/i.test(type)) return encodeURIComponent;
  if (/xml|html/i.test(type)) {
    return (value) => value.replace(/[<>&"']/g, (c) => `&#${c.charCodeAt(0)};`);
  }
  const isJson = /json/i.test(type) || /^\s*(\{\s*"|\[)/.test(body);
  return isJson ? (value) => JSON.stringify(value).slice(1, -1) : String;
}

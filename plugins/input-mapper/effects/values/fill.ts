import { isObject } from "../../../../core/mod.ts";
import { checkCommandLine } from "./command_line.ts";

/** What an effect with `values` can take from its firing. */
export interface Values {
  action: string;
  amount: number;
  /** Empty when no device fired it. */
  device: string;
  /** What a scanner has read, if one fired it. */
  text?: string;
}

/** The fields of an effect that can take them. */
interface Fillable {
  url?: string;
  headers?: Record<string, string>;
  body?: unknown;
  payload?: unknown;
  argv?: string[];
}

const PLACEHOLDER = /\{(action|amount|device|text)\}/g;

/** The failure of an effect that is off, which does not keep a sequential action from going on. */
export class EffectOff extends Error {}

/** Why `effect` cannot take its values safely, whatever they are, if it cannot. */
export function checkValues(effect: Fillable): string | undefined {
  return checkTarget(effect, ["action", "amount", "device", "text"]) ??
    checkCommandLine(effect.argv ?? []);
}

/** Why one of the values `names` would choose the host or the program of `effect`, if it would. */
export function checkTarget(
  { url = "", argv = [] }: Fillable,
  names: (keyof Values)[],
): string | undefined {
  const takes = (text = ""): boolean => names.some((name) => text.includes(`{${name}}`));
  if (takes(/^[^/]*\/*[^/?#]*/.exec(url)![0])) return "an address's host cannot take a value.";
  if (takes(argv[0])) return "the program cannot take a value, only its arguments.";
}

/** Whether `effect` has a place for the text of a scan. */
export function takesText({ url, body, payload, argv }: Fillable): boolean {
  return JSON.stringify([url, body, payload, argv]).includes("{text}");
}

/** `effect` with the values filled in, each escaped for its place. Throws if one cannot be. */
export function fillValues<T extends Fillable>(effect: T, values: Values): T {
  const refusal = checkValues(effect);
  if (refusal) throw new EffectOff(`The effect is off. Reason: ${refusal}`);
  const fill = (text: string, escape: (value: string) => string = String): string =>
    text.replace(
      PLACEHOLDER,
      (whole, name: keyof Values) =>
        values[name] === undefined ? whole : escape(String(values[name])),
    );
  const fillJson = (value: unknown): unknown => {
    if (typeof value === "string") return value === "{amount}" ? values.amount : fill(value);
    if (Array.isArray(value)) return value.map(fillJson);
    if (!isObject(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, fillJson(part)]));
  };
  const { url, headers, body, payload } = effect;
  const argv = effect.argv?.map((word) => fill(word));
  const fault = checkCommandLine(effect.argv ?? [], argv) ?? checkPath(url, values.text);
  if (fault) {
    throw new Error(`The ${values.text === undefined ? "value" : "scan"} was not sent: ${fault}`);
  }
  return {
    ...effect,
    url: url && fill(url, encodeURIComponent),
    body: typeof body === "string" ? fill(body, escaperFor(body, headers)) : fillJson(body),
    payload: fillJson(payload),
    argv,
  };
}

function checkPath(url = "", text = ""): string | undefined {
  if (/^\.\.?$/.test(text) && url.split("?")[0].includes("{text}")) {
    return "it would change the address's path.";
  }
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

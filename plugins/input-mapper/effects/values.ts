import { isObject } from "../../../core/mod.ts";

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

/** Why `effect` cannot take one of the values `names` safely, if it cannot. */
export function checkValues(
  { url = "", argv = [] }: Fillable,
  names: (keyof Values)[],
): string | undefined {
  const takes = (text = "", among = names): string | undefined =>
    among.find((name) => text.includes(`{${name}}`));
  if (takes(/^[^/]*\/*[^/?#]*/.exec(url)![0])) return "an address's host cannot take a value.";
  if (takes(argv[0])) return "the program cannot take a value, only its arguments.";
  for (const [at, word] of argv.entries()) {
    const name = takes(word, names.filter((name) => name !== "amount"));
    if (!name || !isScript(argv.slice(0, at), name === "text")) continue;
    return `a shell would run the value as code. Use "$BLINKBUS_${name.toUpperCase()}" there.`;
  }
}

/** Whether the word after `before` is code. Anyone can print a barcode, so a text meets more care. */
function isScript(before: string[], isText: boolean): boolean {
  const runs = (program: RegExp): boolean => before.some((word) => program.test(word));
  if (!isText) return /^-[a-z]*c$/.test(before.at(-1)!) && runs(/(^|\/)\w*sh$/);
  return runs(/(^|\/)ssh$/) ||
    /^(-[a-z]*[cepr]|--eval)$/i.test(before.findLast((word) => word !== "--")!) &&
      runs(/(^|\/)(\w*sh|su|python|perl|ruby|node|php|lua)[\d.]*$/);
}

/** `effect` with the values filled in, each escaped for its place. Throws if one cannot be. */
export function fillValues<T extends Fillable>(effect: T, values: Values): T {
  const fault = values.text !== undefined && checkText(effect, values.text);
  if (fault) throw new Error(`The scan was not sent: ${fault}`);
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
  const { url, headers, body, payload, argv } = effect;
  return {
    ...effect,
    url: url && fill(url, encodeURIComponent),
    body: typeof body === "string" ? fill(body, escaperFor(body, headers)) : fillJson(body),
    payload: fillJson(payload),
    argv: argv?.map((word) => fill(word)),
  };
}

function checkText(effect: Fillable, text: string): string | undefined {
  const { url = "", argv = [] } = effect;
  const first = argv.findIndex((word) => word.startsWith("{text}"));
  if (text.startsWith("-") && first >= 0 && !argv.slice(0, first).includes("--")) {
    return 'the program would take it for an option. Put "--" before it.';
  }
  if (/^\.\.?$/.test(text) && url.split("?")[0].includes("{text}")) {
    return "it would change the address's path.";
  }
  return checkValues(effect, ["text"]);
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

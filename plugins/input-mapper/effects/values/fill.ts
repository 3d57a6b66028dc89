/** Fills in the values of an effect, such as `{text}`, when its action fires. @module */

import { isObject } from "../../../../core/mod.ts";
import { checkValues, type FillableEffect, type Values } from "./check.ts";
import { checkCommandLine } from "./command_line.ts";

const PLACEHOLDER = /\{(action|amount|device|text)\}/g;
/** Matches the start of a JSON object or array. A leading `{text}` does not match. */
const JSON_START = /^\s*(\{\s*"|\[)/;

type Escape = (value: string) => string;

/**
 * Thrown for an effect that has a value in an unsafe place. A save cannot add such an effect, but
 * the stored config may already have one. It is then *off*, and never runs. Unlike other errors,
 * this does not stop the later effects of a sequential action.
 */
export class UnsafeEffectError extends Error {}

/** Whether `effect` contains the value `{text}`. */
export function usesScanText({ url, body, payload, argv }: FillableEffect): boolean {
  return JSON.stringify([url, body, payload, argv]).includes("{text}");
}

/**
 * Returns a copy of `effect` with the values filled in, each escaped to suit its place. Throws if a
 * value cannot be filled in safely.
 */
export function fillValues<T extends FillableEffect>(effect: T, values: Values): T {
  const unsafeReason = checkValues(effect);
  if (unsafeReason) throw new UnsafeEffectError(`The effect is off. Reason: ${unsafeReason}`);

  const { url, headers, body, payload } = effect;
  const argv = effect.argv?.map((word) => fillText(word, values));
  // The filled-in words are checked too, because a value could look like a command-line option.
  const error = checkCommandLine(effect.argv ?? [], argv) ?? checkPathTraversal(url, values.text);
  if (error) throw new Error(`The effect did not run: ${error}`);

  return {
    ...effect,
    url: url && fillText(url, values, encodeURIComponent),
    body: typeof body === "string"
      ? fillText(body, values, chooseEscape(body, headers))
      : fillJson(body, values),
    payload: fillJson(payload, values),
    argv,
  };
}

/** Fills in the values of a string. If no scan fired the action, `{text}` stays as it is. */
function fillText(template: string, values: Values, escape: Escape = String): string {
  return template.replace(PLACEHOLDER, (placeholder, name: keyof Values) => {
    const value = values[name];
    return value === undefined ? placeholder : escape(String(value));
  });
}

/** Fills in every string of a JSON value. A string that is exactly `{amount}` becomes a number. */
function fillJson(json: unknown, values: Values): unknown {
  if (json === "{amount}") return values.amount;
  if (typeof json === "string") return fillText(json, values);
  if (Array.isArray(json)) return json.map((item) => fillJson(item, values));
  if (!isObject(json)) return json;
  return Object.fromEntries(
    Object.entries(json).map(([key, member]) => [key, fillJson(member, values)]),
  );
}

/** Refuses a scan of `.` or `..` in a URL's path, because URL encoding does not escape dots. */
function checkPathTraversal(url = "", text = ""): string | undefined {
  const isDotSegment = text === "." || text === "..";
  if (isDotSegment && url.split("?")[0].includes("{text}")) {
    return "it would change the address's path.";
  }
}

/** Chooses how to escape the values in a text body, from its content type or else its start. */
function chooseEscape(body: string, headers?: Record<string, string>): Escape {
  const contentType = new Headers(headers).get("content-type") ?? "";
  if (/urlencoded/i.test(contentType)) return encodeURIComponent;
  if (/xml|html/i.test(contentType)) return escapeXml;
  if (/json/i.test(contentType) || JSON_START.test(body)) return escapeJsonString;
  return String;
}

function escapeXml(value: string): string {
  return value.replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Escapes `value` for a place between the quotes of a JSON string. */
function escapeJsonString(value: string): string {
  return JSON.stringify(value).slice(1, -1);
}

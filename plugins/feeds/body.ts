/**
 * Parses the body or query of a delivery (a request to a hook) into the payload of its event.
 *
 * @module
 */

import { decodeText, isObject, parseJson, Problem } from "../../core/mod.ts";
import { checkFormFieldCount, checkJsonFieldCount } from "./field_limits.ts";

/** When GitHub and Uptime Kuma send a form, they put their JSON in one of these fields. */
const JSON_WRAPPER_FIELDS = ["payload", "data"];

/**
 * Parses `text` as JSON, or returns it unchanged if it is not JSON. Throws if it nests too deeply.
 */
export function parseJsonOrText(text: string): unknown {
  try {
    return parseJson(text);
  } catch (error) {
    const isMalformed = error instanceof Problem && error.status === 400;
    if (isMalformed) return text;
    throw error;
  }
}

/** Returns a body's JSON, its form fields, or else its text. */
export async function parseBody(
  bytes: Uint8Array<ArrayBuffer>,
  contentType: string,
): Promise<unknown> {
  const text = decodeText(bytes, "windows-1252");
  checkJsonFieldCount(text);
  // This matches `application/json` and `application/ld+json`, but not a parameter after a ";".
  const declaresJson = /^[^;]*json/i.test(contentType);
  if (declaresJson) return parseJson(text);

  // By default curl labels every body as a form, so try to parse the body as JSON first.
  const value = parseJsonOrText(text);
  const isJson = value !== text;
  if (isJson || !isForm(text, contentType)) return value;

  checkFormFieldCount(text, contentType);
  const fields = await parseForm(bytes, contentType);
  return unwrapJson(fields) ?? Object.fromEntries(fields);
}

/** Returns the query parameters of `url` without the secret, or null if there are none. */
export function parseQuery(url: string): Record<string, string> | null {
  const fields = [...new URL(url).searchParams].filter(([name]) => name !== "token");
  return fields.length > 0 ? Object.fromEntries(fields) : null;
}

function isForm(text: string, contentType: string): boolean {
  if (/^multipart\/form-data/i.test(contentType)) return true;
  const startsWithField = /^[^\s=]+=/;
  return /urlencoded/i.test(contentType) && startsWithField.test(text);
}

/** A field that occurs several times has a list of values. An uploaded file becomes its name. */
type FormField = [name: string, value: string | string[]];

async function parseForm(
  bytes: Uint8Array<ArrayBuffer>,
  contentType: string,
): Promise<FormField[]> {
  const response = new Response(bytes, { headers: { "content-type": contentType } });
  const form = await response.formData().catch(() => {
    throw new Problem(400, {
      code: "form-malformed",
      cause: "The Content-Type says that the body is a form, but it is not a valid form.",
      fix: "Correct the body or the Content-Type.",
    });
  });
  return [...Map.groupBy(form, ([name]) => name)].map(([name, entries]) => {
    const values = entries.map(([, value]) => typeof value === "string" ? value : value.name);
    return [name, values.length > 1 ? values : values[0]];
  });
}

/** Returns the JSON object in a form whose only field is one of `JSON_WRAPPER_FIELDS`. */
function unwrapJson(fields: FormField[]): object | undefined {
  if (fields.length !== 1) return undefined;
  const [[name, value]] = fields;
  if (!JSON_WRAPPER_FIELDS.includes(name)) return undefined;
  const text = String(value);
  checkJsonFieldCount(text);
  const json = parseJsonOrText(text);
  return isObject(json) ? json : undefined;
}

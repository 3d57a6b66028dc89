import { decodeText, isObject, parseJson, Problem } from "../../core/mod.ts";
import { checkFormFields, checkJsonFields } from "./field_limits.ts";

/** The fields in which GitHub and Uptime Kuma put their JSON, when they send a form. */
const WRAPPERS = ["payload", "data"];

/** `text` as JSON if it is that, or else as it is. */
export function jsonOrText(text: string): unknown {
  try {
    return parseJson(text);
  } catch (error) {
    if ((error as Problem).status === 400) return text;
    throw error;
  }
}

/** What a body says: its JSON, its form's fields, or its text. */
export async function readBody(bytes: Uint8Array<ArrayBuffer>, type: string): Promise<unknown> {
  const text = decodeText(bytes, "windows-1252");
  checkJsonFields(text);
  if (/^[^;]*json/i.test(type)) return parseJson(text);
  // curl calls whatever it is given a form.
  const value = jsonOrText(text);
  const isForm = /^multipart\/form-data/i.test(type) ||
    /urlencoded/i.test(type) && /^[^\s=]+=/.test(text);
  if (value !== text || !isForm) return value;

  checkFormFields(text, type);
  const form = await new Response(bytes, { headers: { "content-type": type } }).formData().catch(
    () => {
      throw new Problem(400, "The body is not the form that its Content-Type says.");
    },
  );
  const fields = [...Map.groupBy(form, ([name]) => name)].map(([name, entries]) => {
    const values = entries.map(([, value]) => typeof value === "string" ? value : value.name);
    return [name, values.length > 1 ? values : values[0]] as const;
  });
  const inner = fields.length === 1 && WRAPPERS.includes(fields[0][0]) ? String(fields[0][1]) : "";
  checkJsonFields(inner);
  const wrapped = jsonOrText(inner);
  return isObject(wrapped) ? wrapped : Object.fromEntries(fields);
}

/** The fields of an address's query, but for the secret; null if it has none. */
export function readQuery(url: string): Record<string, string> | null {
  const fields = [...new URL(url).searchParams].filter(([name]) => name !== "token");
  return fields.length > 0 ? Object.fromEntries(fields) : null;
}

/** Refuses bodies with so many fields that reading them would hold up a key. @module */

import { Problem } from "../../core/mod.ts";

/** The most fields of one JSON object. */
const MAX_OBJECT_FIELDS = 10_000;
/** The most fields of a form. */
const MAX_FORM_FIELDS = 1000;

/** Throws a 422 if `text` starts as JSON and has an object with too many fields. */
export function checkJsonFields(text: string): void {
  if (!/^\s*[[{]/.test(text)) return;
  const outerCounts: number[] = [];
  let count = 0;
  let quoted = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') quoted = !quoted;
    else if (quoted) at += character === "\\" ? 1 : 0;
    else if (character === "{") {
      outerCounts.push(count);
      count = 0;
    } else if (character === "}") count = outerCounts.pop() ?? 0;
    else if (character === ":" && outerCounts.length > 0 && ++count > MAX_OBJECT_FIELDS) {
      throw new Problem(422, `An object has over ${MAX_OBJECT_FIELDS} fields. Send fewer.`);
    }
  }
}

/** Throws a 422 if the form in `text`, of the media type `type`, has too many fields. */
export function checkFormFields(text: string, type: string): void {
  const fieldStart = /^multipart/i.test(type) ? /^content-disposition/gim : /^|&/g;
  if (text.matchAll(fieldStart).drop(MAX_FORM_FIELDS).next().done) return;
  throw new Problem(422, `The form has over ${MAX_FORM_FIELDS} fields. Send fewer, or send JSON.`);
}

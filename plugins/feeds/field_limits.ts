/** Refuses bodies with so many fields that parsing them would delay a key. @module */

import { Problem } from "../../core/mod.ts";

/** The most fields of one JSON object. */
const MAX_OBJECT_FIELDS = 10_000;
/** The most fields of a form. */
const MAX_FORM_FIELDS = 1000;

/**
 * Throws a 422 if `text` looks like JSON and has an object with too many fields. It counts the
 * colons outside strings, which is much faster than parsing.
 */
export function checkJsonFieldCount(text: string): void {
  if (!/^\s*[[{]/.test(text)) return;
  // The field counts of the objects around the current object.
  const outerCounts: number[] = [];
  let count = 0;
  let isInString = false;
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character === '"') {
      isInString = !isInString;
    } else if (isInString) {
      // Skip an escaped character, which may be a quote.
      if (character === "\\") index++;
    } else if (character === "{") {
      outerCounts.push(count);
      count = 0;
    } else if (character === "}") {
      count = outerCounts.pop() ?? 0;
    } else if (character === ":" && outerCounts.length > 0) {
      count++;
      if (count <= MAX_OBJECT_FIELDS) continue;
      throw new Problem(422, {
        code: "too-many-fields",
        cause: `An object has over ${MAX_OBJECT_FIELDS} fields.`,
        fix: "Send fewer.",
      });
    }
  }
}

/** Throws a 422 if the form in `text` has too many fields. */
export function checkFormFieldCount(text: string, contentType: string): void {
  const fieldStart = /^multipart/i.test(contentType) ? /^content-disposition/gim : /^|&/g;
  const excessFields = text.matchAll(fieldStart).drop(MAX_FORM_FIELDS);
  if (excessFields.next().done) return;
  throw new Problem(422, {
    code: "too-many-fields",
    cause: `The form has over ${MAX_FORM_FIELDS} fields.`,
    fix: "Send fewer, or send JSON.",
  });
}

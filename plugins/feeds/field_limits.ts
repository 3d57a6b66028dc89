/** Refuses request bodies with so many fields that parsing them would delay key presses. @module */

import { Problem } from "../../core/mod.ts";

/** The maximum number of fields in one JSON object. */
const MAX_OBJECT_FIELDS = 10_000;
/** The maximum number of fields in a form. */
const MAX_FORM_FIELDS = 1000;

/** In a multipart form, each field has one line that starts with `Content-Disposition`. */
const MULTIPART_FIELD_START = /^content-disposition/gim;
/** In a form such as `a=1&b=2`, a field starts at the beginning of the text and at each `&`. */
const URL_ENCODED_FIELD_START = /^|&/g;

/**
 * Throws a 422 if `text` looks like JSON and has an object with too many fields. It counts the
 * colons outside strings, which is much faster than parsing.
 */
export function checkJsonFieldCount(text: string): void {
  const startsWithBracket = /^\s*[[{]/.test(text);
  if (!startsWithBracket) return;
  // The field counts of the objects that enclose the current object.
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
  const isMultipart = /^multipart/i.test(contentType);
  const fieldStart = isMultipart ? MULTIPART_FIELD_START : URL_ENCODED_FIELD_START;
  // The search stops at the first field over the limit.
  const fieldCount = text.matchAll(fieldStart).take(MAX_FORM_FIELDS + 1).toArray().length;
  if (fieldCount <= MAX_FORM_FIELDS) return;
  throw new Problem(422, {
    code: "too-many-fields",
    cause: `The form has over ${MAX_FORM_FIELDS} fields.`,
    fix: "Send fewer, or send JSON.",
  });
}

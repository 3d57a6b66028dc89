import { isObject, parseJson, validate } from "../../core/mod.ts";
import { batchBody } from "./routes.ts";
import { checkAllFinite } from "./stats/checks.ts";

const FIELDS = ["values", "weights", "timestamps"] as const;

/** The JSON body of a request that adds values. */
export interface Batch {
  values: number[];
  weights?: number[];
  timestamps?: number[];
}

/** Parses and validates a JSON body, which is a `Batch` or just a list of values. */
export function parseBatch(text: string): Batch {
  const body = parseJson(/^\s*\[/.test(text) ? `{"values":${text}}` : text);
  // The schema would take seconds to list a million errors, so stop at the first.
  for (const name of FIELDS) {
    const list = isObject(body) && body[name];
    if (Array.isArray(list)) checkAllFinite(name, list);
  }
  return validate(batchBody, body);
}

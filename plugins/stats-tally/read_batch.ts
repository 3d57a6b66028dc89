import { isObject, parseJson, validate } from "../../core/mod.ts";
import { batchBody } from "./routes.ts";
import { checkAllFinite } from "./stats/checks.ts";

const FIELDS = ["values", "weights", "timestamps"] as const;

/** The numbers of one request. */
export interface Batch {
  values: number[];
  weights?: number[];
  timestamps?: number[];
}

/** Reads a body of JSON: a batch, or a bare list of values. */
export function readBatch(text: string): Batch {
  const body = parseJson(/^\s*\[/.test(text) ? `{"values":${text}}` : text);
  // The schema would take seconds to list a million faults, and the first is enough.
  for (const name of FIELDS) {
    const list = isObject(body) && body[name];
    if (Array.isArray(list)) checkAllFinite(name, list);
  }
  return validate(batchBody, body);
}

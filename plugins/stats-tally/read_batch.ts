import { decodeText, isObject, parseJson, Problem, validate } from "../../core/mod.ts";
import type { ColumnOptions } from "./csv/options.ts";
import { readColumn } from "./csv/read_column.ts";
import { batchBody } from "./routes.ts";
import { checkAllFinite } from "./stats/checks.ts";

const FIELDS = ["values", "weights", "timestamps"] as const;

/** The numbers of one request. */
export interface Batch {
  values: number[];
  weights?: number[];
  timestamps?: number[];
  /** What was left out of a text body or assumed about it. */
  notes?: string[];
}

/** Reads a body of JSON, CSV or bare numbers. `curl -d` names no useful type, so the text decides. */
export function readBatch(
  bytes: Uint8Array,
  contentType: string | null,
  options: Omit<ColumnOptions, "spell">,
): Batch {
  const text = decodeText(bytes, "windows-1252");
  if (!/\S/.test(text)) throw new Problem(400, "The body is empty. Send JSON, numbers or CSV.");
  if (!/json/i.test(contentType ?? "") && !/^\s*(\{|\[\s*[-\d\]])/.test(text)) {
    return readColumn(text, { ...options, spell: (name, value) => `?${name}=${value}` });
  }
  const body = parseJson(/^\s*\[/.test(text) ? `{"values":${text}}` : text);
  // The schema would take seconds to list a million faults, and the first is enough.
  for (const name of FIELDS) {
    const list = isObject(body) && body[name];
    if (Array.isArray(list)) checkAllFinite(name, list);
  }
  return validate(batchBody, body);
}

/**
 * A value is a placeholder such as `{text}`, which is filled in when the action fires. Values are
 * untrusted, because anyone can print a barcode. A value must therefore never choose the host that
 * is called or the program that is started, and must never run as code.
 *
 * The checks here need only the effect, so they can run when a config is saved. fill.ts repeats
 * them on each firing, and adds the checks that need the actual values.
 *
 * @module
 */

import { checkCommandLine, VALUE_IN_PROGRAM } from "./command_line.ts";

/** The values of one firing. */
export interface Values {
  action: string;
  amount: number;
  /** The id of the device that fired the action, or an empty string if no device did. */
  device: string;
  /** The text of the scan that fired the action, if a scan did. */
  text?: string;
}

/** The fields of an effect that can contain values, and the headers that decide their escaping. */
export interface FillableEffect {
  url?: string;
  headers?: Record<string, string>;
  body?: unknown;
  payload?: unknown;
  argv?: string[];
}

/** Matches the start of a URL, up to the end of its host and port. */
const SCHEME_AND_HOST = /^[^/]*\/*[^/?#]*/;

/** Returns why `effect` has a value in an unsafe place, or undefined if it has none. */
export function checkValues(effect: FillableEffect): string | undefined {
  return checkHostAndProgram(effect, ["action", "amount", "device", "text"]) ??
    checkCommandLine(effect.argv ?? []);
}

/** Returns an error message if the host or the program of `effect` contains one of these values. */
export function checkHostAndProgram(
  { url = "", argv = [] }: FillableEffect,
  valueNames: (keyof Values)[],
): string | undefined {
  const hasValue = (text = ""): boolean => valueNames.some((name) => text.includes(`{${name}}`));
  if (hasValue(SCHEME_AND_HOST.exec(url)![0])) {
    return "the address's host cannot contain a value. Move the value to the path, query or body.";
  }
  return hasValue(argv[0]) ? VALUE_IN_PROGRAM : undefined;
}

/**
 * The main token is the service's own admin token, as opposed to the named tokens in the store. It
 * comes from `BLINKBUS_TOKEN`, or else from the file `token` in the data directory.
 *
 * @module
 */

import { join } from "node:path";
import { Problem } from "../core/util/problem.ts";
import type { MainToken } from "../web/api/auth.ts";
import { newSecret } from "../web/api/tokens.ts";
import { writePrivateFile } from "./data_dir.ts";
import { readTextIfExists } from "./read_file.ts";

const TOKEN_FILE = "token";
const VISIBLE_ASCII = /^[\x21-\x7e]+$/;

/** Whether `BLINKBUS_TOKEN` is set but blank, as it is after `BLINKBUS_TOKEN=$UNSET`. */
export function isTokenVariableEmpty(): boolean {
  return Deno.env.get("BLINKBUS_TOKEN")?.trim() === "";
}

/** Returns the main token, or undefined if there is none yet. */
export function findMainToken(dataDir: string): MainToken | undefined {
  const fromEnvironment = Deno.env.get("BLINKBUS_TOKEN")?.trim();
  const path = join(dataDir, TOKEN_FILE);
  const token: MainToken = fromEnvironment
    ? { secret: fromEnvironment, location: "the variable BLINKBUS_TOKEN" }
    : { secret: readTextIfExists(path)?.trim() ?? "", location: `the file ${path}` };
  if (token.secret === "") return undefined;
  if (VISIBLE_ASCII.test(token.secret)) return token;
  throw new Problem(422, `The token in ${token.location} must be ASCII with no spaces.`);
}

/** Returns the main token. If there is none yet, generates one and saves it. */
export function ensureMainToken(dataDir: string): MainToken {
  if (!findMainToken(dataDir)) writePrivateFile(dataDir, TOKEN_FILE, `${newSecret()}\n`);
  return findMainToken(dataDir)!;
}

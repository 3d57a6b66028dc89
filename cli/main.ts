/**
 * The entry point of the `blinkbus` command. It starts faster than the project's top-level
 * `mod.ts`, which also loads the library.
 *
 * @module
 */

import { main } from "./mod.ts";

Deno.exit(await main(Deno.args));

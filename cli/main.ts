/** The command line alone, which starts sooner than with the library of `mod.ts`. @module */

import { main } from "./mod.ts";

Deno.exit(await main(Deno.args));

/** The command line, whose thread is blocked for as long as C:\stall exists. */
import { existsSync } from "node:fs";
import { main } from "../../../cli/mod.ts";

setInterval(() => {
  if (!existsSync("C:\\stall")) return;
  console.log("stalling");
  while (existsSync("C:\\stall")) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
}, 50);
Deno.exit(await main(Deno.args));

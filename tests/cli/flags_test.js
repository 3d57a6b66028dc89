import assert from "node:assert/strict";
import { parseFlags } from "../../cli/flags.ts";

Deno.test("an empty address or directory is refused, and not taken for the default", () => {
  const options = { "url": { type: "string" }, "data-dir": { type: "string" } };
  for (const args of [["--url", ""], ["--data-dir="]]) {
    assert.throws(() => parseFlags(args, options), { status: 400, message: /is empty/ });
  }
});

import assert from "node:assert/strict";
import Converter from "../../../plugins/base64-dumper/converter.ts";
import { dumperService } from "./support.js";

const ZEROS = new Uint8Array(1 << 20);

Deno.test("one call renders one piece of input, even if squeezing leaves no output", () => {
  using converter = new Converter();
  converter.begin({ to: "dump", options: { input: "raw", squeeze: true } });
  converter.write(ZEROS);
  converter.end();
  assert.notEqual(converter.read().length, 0);
  assert.equal(converter.read().length, 0);
});

Deno.test("a squeezed dump goes on after pieces without output", async () => {
  await using service = await dumperService();
  const response = await service.open("dump?input=raw&squeeze=true", ZEROS);
  assert.match(await response.text(), /^00000000: .*\n\*\n000ffff0: .*\n$/);
});

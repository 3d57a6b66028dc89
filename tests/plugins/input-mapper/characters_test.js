import assert from "node:assert/strict";
import { until } from "../../support/wait.js";
import { mapperService } from "./mapper.js";

const actions = { greet: { do: [{ type: "text", text: "é😀\r\nA" }] } };

Deno.test("a driver that types characters receives any text, with no modifier held", async () => {
  const config = { actions, bindings: [{ input: "F9", action: "greet" }], grab: { pad: {} } };
  await using s = await mapperService(config, { typesCharacters: true });
  for (const code of ["ControlLeft", "F9"]) s.key(code, true, "pad");
  await until(() => s.sent.includes("A"));
  assert.equal(s.sent.join(" "), "+ControlLeft -ControlLeft é 😀 +Enter -Enter A");
  assert.deepEqual((await s.status()).warnings, []);
});

Deno.test("with any other driver, the layout must have each character", async () => {
  await using s = await mapperService();
  assert.match((await s.patch({ actions })).body.detail, /"é", "😀" cannot be typed/);
});

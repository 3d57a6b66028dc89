import assert from "node:assert/strict";
import { testService } from "../../support/service.js";

Deno.test("a removed rule shows nothing more, and leaves no signal behind", async () => {
  await using s = await testService();
  const [a, b] = ["user.a", "user.b"].map((on) => ({ on, signal: { pattern: "on" } }));
  const keysAfter = async (type) => {
    s.core.bus.emit(type, null);
    return (await s.call("GET", "/api/plugins/notifier/signals")).body.map(({ key }) => key);
  };
  await s.enable("notifier", { rules: [a, b] });
  const [ofA] = await keysAfter("user.a");
  const [ofB] = await keysAfter("user.b");
  assert.notEqual(ofA, ofB);
  await s.enable("notifier", { rules: [b] });
  assert.deepEqual([await keysAfter("user.a"), await keysAfter("user.b")], [[ofB], [ofB]]);
  await s.enable("notifier", { rules: [{ on: "user.c", cancel: "rule-2" }, b] });
  assert.deepEqual([await keysAfter("user.a"), await keysAfter("user.c")], [[ofB], []]);
});

Deno.test("a field of the event may stand for any part of a rule's pattern", async () => {
  await using s = await testService();
  for (const pattern of ["blink:{ms}", "spin:{ms}", "strip:{a},#ff0000@{level}", "progress:{p}"]) {
    const rules = [{ on: "user.a", signal: { pattern } }];
    const { status, body } = await s.call("PATCH", "/api/plugins/notifier/config", { rules });
    assert.equal(status, 200, body.detail);
  }
});

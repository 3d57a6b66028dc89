import assert from "node:assert/strict";
import { testService } from "../../support/service.js";

const BASE = "/api/plugins/input-mapper";
const WAIT = { type: "wait", ms: 5 };

/** Masked, two of these look alike unless `fields` differ. */
const hook = (name, fields) => ({
  type: "webhook",
  url: `http://127.0.0.1/api/webhook/${name}`,
  headers: { authorization: `token of ${name}` },
  ...fields,
});
const [LAMP, RADIO] = [hook("lamp"), hook("radio")];

/**
 * Stores `actions`, applies `edit` to the masked config and saves it. The result must be what the
 * same edit makes of the real config, or else a 422 that changes nothing. Gives the status.
 */
async function saveEdit(s, actions, edit) {
  const exported = async () => (await s.call("GET", `${BASE}/export`)).body;
  const masked = (await s.call("PUT", `${BASE}/config`, { actions })).body.config;
  const before = await exported();
  const expected = structuredClone(before);
  for (const config of [masked, expected]) edit(config.actions);
  const { status } = await s.call("PUT", `${BASE}/config`, masked);
  assert.deepEqual(await exported(), status === 200 ? expected : before, `${edit}`);
  return status;
}

function rename(actions, from, to) {
  actions[to] = actions[from];
  delete actions[from];
}

Deno.test("an action keeps its own secrets, whatever it comes to look like", async () => {
  await using s = await testService();
  const slow = hook("lamp", { timeoutMs: 2000 });
  const edits = [
    (all) => all.b.do[0].timeoutMs = 2000,
    (all) => [all.a.do[0].timeoutMs, all.b.do[0].timeoutMs] = [3000, 2000],
    (all) => all.b.do.unshift(WAIT),
    (all) => all.b.do = [WAIT, { ...all.b.do[0], timeoutMs: 2000 }],
    (all) => all.c = { do: [hook("fan")] },
    (all) => rename(all, "b", "c"),
    (all) => delete all.a,
  ];
  for (const a of [LAMP, slow]) {
    for (const edit of edits) {
      assert.equal(await saveEdit(s, { a: { do: [a] }, b: { do: [RADIO] } }, edit), 200, `${edit}`);
    }
  }
});

Deno.test("a change of names that could mean two things is refused", async () => {
  await using s = await testService();
  const alike = { a: { do: [LAMP] }, b: { do: [RADIO] } };
  const titled = { a: { title: "Lamp", do: [LAMP] }, b: { title: "Radio", do: [RADIO] } };
  const cases = [
    [alike, (all) => [rename(all, "b", "c"), rename(all, "a", "d")]],
    [alike, (all) => [rename(all, "b", "c"), delete all.a]],
    [alike, (all) => all.c = all.b],
    [titled, (all) => rename(all, "b", "a")],
    [titled, (all) => [rename(all, "b", "a"), all.a.do[0].timeoutMs = 50]],
    [titled, (all) => [all.a, all.b] = [all.b, all.a]],
  ];
  for (const [actions, edit] of cases) {
    assert.equal(await saveEdit(s, actions, edit), 422, `${edit}`);
  }
});

Deno.test("an effect in a list keeps its secrets, or the save is refused", async () => {
  await using s = await testService();
  const timed = [hook("lamp", { timeoutMs: 1000 }), hook("radio", { timeoutMs: 2000 })];
  const worded = [hook("lamp", { body: "on" }), hook("radio", { body: "play" })];
  const cases = [
    [200, [LAMP, RADIO], (list) => list.push(WAIT)],
    [200, [LAMP, RADIO], (list) => list.forEach((effect) => effect.timeoutMs = 50)],
    [200, timed, (list) => list.shift()],
    [200, worded, (list) => list.reverse()],
    [422, [LAMP, RADIO], (list) => list.shift()],
    [422, [LAMP, RADIO], (list) => [list.shift(), list.push(WAIT)]],
    [422, [LAMP, RADIO], (list) => [list.shift(), list.push(hook("fan"))]],
    [422, [LAMP, RADIO, WAIT], (list) => list.push(list.shift())],
    [422, timed, (list) => list.reverse()],
    [422, timed, (list) => list.forEach((effect) => effect.timeoutMs += 1000)],
    [422, worded, (list) => list.reverse().forEach((effect) => effect.timeoutMs = 50)],
  ];
  for (const [status, list, edit] of cases) {
    assert.equal(
      await saveEdit(s, { a: { do: list } }, (all) => edit(all.a.do)),
      status,
      `${edit}`,
    );
  }
});

Deno.test("changing one field of a random config changes exactly that field", async () => {
  await using s = await testService();
  let seed = 23;
  const below = (count) => (seed = seed * 48271 % 0x7fffffff) % count;
  const pick = (choices) => choices[below(choices.length)];
  const some = (most, make) => Array.from({ length: 1 + below(most) }, (_, index) => make(index));
  const CHOICES = { timeoutMs: [1000, 2000], method: ["PUT", "POST"], body: ["on", "off"] };
  const randomField = (name = pick(Object.keys(CHOICES))) => ({ [name]: pick(CHOICES[name]) });
  const randomHook = () => hook(`secret${below(1e6)}`, below(2) ? randomField() : {});

  for (let round = 0; round < 300; round++) {
    const actions = Object.fromEntries(some(4, (n) => [`a${n}`, { do: some(3, randomHook) }]));
    const name = pick(Object.keys(actions));
    const index = below(actions[name].do.length);
    const change = pick([
      randomField(),
      { url: pick([hook("new").url, "http://127.0.0.1/plain"]) },
      { headers: pick([{}, { authorization: "new" }]) },
    ]);
    const edit = (all) => Object.assign(all[name].do[index], change);
    assert.equal(await saveEdit(s, actions, edit), 200, JSON.stringify({ round, change }));
  }
});

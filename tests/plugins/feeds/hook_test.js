import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHmac } from "node:crypto";
import { MAX_PENDING_DELIVERIES } from "../../../plugins/feeds/feed.ts";
import feeds from "../../../plugins/feeds/mod.ts";
import { showSignal } from "../../../plugins/notifier/api.ts";
import notifier from "../../../plugins/notifier/mod.ts";
import { testService, TOKEN } from "../../support/service.js";
import { alert, BASE, feedService, hookOf, SECRET } from "./rig.js";

const FORM = { "content-type": "application/x-www-form-urlencoded" };
const asHeader = (text) => Buffer.from(text).toString("latin1");
const sign = (body, secret) => `sha256=${createHmac("sha256", secret).update(body).digest("hex")}`;

Deno.test("a hook's secret opens it in five ways, and opens nothing else", async () => {
  await using s = await feedService({ hooks: { ...hookOf().hooks, other: { secret: "other" } } });
  const body = '{ "status":  "firing" }';
  const statuses = (secret) =>
    Promise.all([
      s.deliver(body, { authorization: `Bearer ${asHeader(secret)}` }, ""),
      s.deliver(body, { authorization: `Basic ${btoa(asHeader(`me:${secret}`))}` }, ""),
      s.deliver(body, { "x-gitlab-token": asHeader(secret) }, ""),
      s.deliver(body, { "x-hub-signature-256": sign(body, secret) }, ""),
      s.deliver(body, {}, `?token=${secret}`),
    ].map(async (answer) => (await answer).status));
  for (const wrong of ["", "other", TOKEN, `${SECRET}x`]) {
    assert.deepEqual(await statuses(wrong), Array(5).fill(401));
  }
  assert.equal(
    (await s.deliver("{}", { "x-hub-signature-256": sign(body, SECRET) }, "")).status,
    401,
  );
  assert.deepEqual([s.emitted("user.in"), (await s.status()).history.map(({ times }) => times)], [
    [],
    [21],
  ]);
  assert.deepEqual(await statuses(SECRET), Array(5).fill(200));
  assert.deepEqual(s.emitted("user.in"), Array(5).fill({ status: "firing" }));

  const withOther = { authorization: "Bearer other" };
  for (const path of ["hooks/nothing", "hooks/constructor"]) {
    assert.equal((await s.call("POST", `${BASE}/${path}`, {}, withOther)).status, 401);
  }
  for (const path of [`${BASE}/status`, "/api/plugins"]) {
    assert.equal((await s.call("GET", path, undefined, withOther)).status, 401);
  }
  assert.doesNotMatch(
    JSON.stringify([(await s.call("GET", BASE)).body, await s.status(), s.log]),
    /s3cret/,
  );
});

Deno.test("any JSON, form or text becomes an event", async () => {
  await using s = await feedService(hookOf());
  const multipart = new Response((() => {
    const form = new FormData();
    form.set("data", '{"msg":"up"}');
    return form;
  })());
  for (
    const [body, headers, payload] of [
      ["[1, 2]", {}, [1, 2]],
      ['{"a": "b=c"}', FORM, { a: "b=c" }],
      ["a=1+2&b=%C3%A9&b=x", FORM, { a: "1 2", b: ["é", "x"] }],
      ["payload=%7B%22zen%22%3A1%7D", FORM, { zen: 1 }],
      [await multipart.bytes(), { "content-type": multipart.headers.get("content-type") }, {
        msg: "up",
      }],
      ["disk is full", FORM, "disk is full"],
      [Uint8Array.of(0x63, 0xe9), {}, "cé"],
      ["", {}, null],
    ]
  ) {
    assert.deepEqual((await s.deliver(body, headers)).body, { did: "Emitted user.in." });
    assert.deepEqual(s.emitted("user.in").at(-1), payload);
  }
  await s.deliver("", {}, `?id=7&token=${encodeURIComponent(SECRET)}`);
  assert.deepEqual(s.emitted("user.in").at(-1), { id: "7" });
  const put = await s.call("PUT", `${BASE}/hooks/in`, {}, { authorization: "" });
  assert.match(put.body.detail, /Use POST/);
  const refusals = [
    s.deliver("{", { "content-type": "application/json" }),
    s.deliver("[".repeat(40)),
    s.deliver("x".repeat(2 << 20)),
    s.deliver("x", { "content-type": "multipart/form-data" }),
  ];
  assert.deepEqual((await Promise.all(refusals)).map(({ status }) => status), [400, 422, 413, 400]);
});

Deno.test("a config that cannot work is refused with the cause", async () => {
  await using s = await feedService(hookOf());
  for (
    const [config, cause] of [
      [{ looks: { failed: { pattern: "blnk" } } }, /looks.failed.pattern.*"blink"/],
      [{ polls: { in: { folder: "/" } } }, /a hook and of a poll/],
      [{ polls: { p: { folder: "/", topic: "t" } } }, /exactly one/],
      [{ polls: { p: { folder: "/", field: "x" } } }, /field.*"folder"/],
      [{ hooks: { "a b": { secret: "x" } } }, /letters/],
    ]
  ) assert.match((await s.patch(config)).body.detail, cause);
});

Deno.test("a hook answers 503 while too many deliveries are waiting, and then recovers", async () => {
  // The first delivery waits for this notifier, and all others queue up behind it.
  const notifierMayAnswer = Promise.withResolvers();
  const slowNotifier = {
    ...notifier,
    routes: [showSignal],
    start: (ctx) => ctx.serve(showSignal, () => notifierMayAnswer.promise),
  };
  await using service = await testService({ plugins: [slowNotifier, feeds] });
  await service.call("PATCH", `${BASE}/config`, {
    hooks: { in: { preset: "alertmanager", secret: "in" }, other: { secret: "other" } },
  });
  const deliver = (hook) =>
    service.call("POST", `${BASE}/hooks/${hook}`, { alerts: [alert("A", 1)] }, {
      authorization: `Bearer ${hook}`,
    });

  const deliveries = Array.from({ length: MAX_PENDING_DELIVERIES + 1 }, () => deliver("in"));
  const refusal = await Promise.race(deliveries);
  const toOtherHook = await deliver("other");
  const [feed] = (await service.call("GET", `${BASE}/status`)).body.feeds;
  notifierMayAnswer.resolve({ id: "1" });
  const answers = await Promise.all(deliveries);

  assert.deepEqual([refusal.status, refusal.body.code], [503, "too-many-deliveries"]);
  assert.match(feed.history[0].did, /^Refused: 1000 deliveries .* waiting/);
  assert.equal(toOtherHook.status, 200);
  assert.equal(answers.filter(({ status }) => status === 200).length, MAX_PENDING_DELIVERIES);
  assert.equal(service.emitted("user.in").length, MAX_PENDING_DELIVERIES);
  assert.equal((await deliver("in")).status, 200);
});

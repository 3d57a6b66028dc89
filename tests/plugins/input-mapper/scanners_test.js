import assert from "node:assert/strict";
import { fillValues } from "../../../plugins/input-mapper/effects/values/fill.ts";
import { Layout } from "../../../plugins/input-mapper/layout/layout.ts";
import LayoutReader from "../../../plugins/input-mapper/layout/xkb.ts";
import { MAX_SCAN_KEYS } from "../../../plugins/input-mapper/input/scanners.ts";
import { fakeClock, until } from "../../support/wait.js";
import { BASE, mapperService } from "./mapper.js";

const scanner = (more = {}, options = {}) => ({ scanners: { pad: options }, ...more });
const bind = (...inputs) => inputs.map((input) => ({ input, action: `n${inputs.indexOf(input)}` }));
const texts = (service) => service.emitted("scan.read").map(({ text }) => text);

/** Plays words such as `+ShiftLeft`, `-ShiftLeft` and `KeyA`, which is a tap. */
function play({ pad }, words) {
  for (const word of words.split(" ")) {
    if (word[0] !== "-") pad.key(word.replace("+", ""), true);
    if (word[0] !== "+") pad.key(word.replace("-", ""), false);
  }
}

function scan(service, text, layout = new Layout()) {
  for (const { modifiers, keys } of layout.pressesForText(text)) {
    play(
      service,
      [...modifiers.map((key) => `+${key}`), ...keys, ...modifiers.map((key) => `-${key}`)].join(
        " ",
      ),
    );
  }
}

Deno.test("a scan is one private event, and fires only a binding that matches the whole scan", async () => {
  await using service = await mapperService(
    scanner({ bindings: bind("9 6 3 8 5 0 7 4 enter", "4") }),
  );
  scan(service, "1234596385074\n");
  assert.deepEqual([texts(service), service.fired()], [["1234596385074"], []]);
  const event = service.events.find(({ type }) => type === "scan.read");
  assert.deepEqual(service.core.devices.makePublic(event).payload, { text: null, device: "pad" });
  scan(service, "96385074\n\n");
  assert.deepEqual([texts(service).length, service.fired()], [2, ["n0"]]);
});

Deno.test("the longest match wins, and a capture learns the code", async () => {
  await using service = await mapperService(
    scanner({ bindings: bind("Scan:*", "Scan:97*", "Scan:978*", "scan:A+b, c") }),
  );
  for (const text of ["1", "979", "978", "A+b, c", "a+b, c"]) scan(service, `${text}\n`);
  assert.deepEqual(service.fired(), ["n0", "n1", "n2", "n3", "n0"]);
  const answer = await service.web.fetch(
    new Request(`http://127.0.0.1${BASE}/capture`, {
      method: "POST",
      headers: { authorization: "Bearer test-token" },
    }),
  );
  scan(service, "Card 7\n");
  assert.deepEqual([await answer.json(), service.fired().length], [{
    input: "Scan:Card 7",
    device: "pad",
  }, 5]);
});

Deno.test("a scan is read in its scanner's layout, or else the mapper's", async () => {
  const cases = { de: "Zy-ö/€@ê^ß", fr: "azerty 0123 é@#", "fr(bepo)": "Bépo 42" };
  for (const [name, text] of Object.entries(cases)) {
    const layout = new Layout(name, new LayoutReader().read(name));
    await using service = await mapperService(scanner({ layout: name }));
    scan(service, `${text}\n`, layout);
    await service.patch(scanner({}, { layout: "us" }));
    scan(service, "Zy-0<\n");
    assert.deepEqual(texts(service), [text, "Zy-0<"]);
  }
  await using service = await mapperService();
  assert.match(
    (await service.patch(scanner({}, { layout: "xx" }))).body.detail,
    /scanners.pad.layout.*"xx"/,
  );
});

Deno.test("the numpad, Caps Lock, control characters and Alt codes are read", async () => {
  await using service = await mapperService(scanner());
  play(
    service,
    "Numpad4 NumpadDecimal CapsLock KeyA Digit1 CapsLock KeyB +ShiftRight KeyC -ShiftRight",
  );
  play(service, "+ControlLeft BracketRight -ControlLeft F8");
  play(
    service,
    "+AltLeft Numpad0 Numpad2 Numpad2 Numpad8 -AltLeft +AltLeft Numpad6 Numpad5 -AltLeft",
  );
  play(service, "Tab NumpadEnter");
  await service.patch(scanner({}, { layout: "de" }));
  play(service, "+ControlLeft +AltLeft KeyQ -AltLeft -ControlLeft Enter");
  assert.deepEqual(texts(service), ["4.A1bC\x1däA", "@"]);
});

Deno.test("silence ends a scan, and one that is too long is dropped whole", async () => {
  using clock = fakeClock();
  await using service = await mapperService(scanner({}, { multiline: true, pauseMs: 100 }));
  for (const text of ["BEGIN\nEND\n", "12\t", "1".repeat(MAX_SCAN_KEYS + 5), "3"]) {
    scan(service, text);
    await clock.tickAsync(100);
  }
  assert.deepEqual(texts(service), ["BEGIN\nEND", "12", "3"]);
  assert.match(service.log.join(), /scan of pad was dropped.*8192 keys/);
});

Deno.test("a grabbed scanner passes through only the scans that no binding consumed", async () => {
  await using service = await mapperService(
    scanner({ bindings: bind("Scan:1"), grab: { pad: {} } }),
  );
  scan(service, "1\n");
  play(service, "+ControlLeft KeyJ -ControlLeft Enter");
  scan(service, "A\n");
  await until(() => service.sent.includes("-Enter"));
  assert.equal(service.sent.join(" "), "+ShiftLeft +KeyA -KeyA -ShiftLeft +Enter -Enter");
});

Deno.test("a scan reaches an effect as text, through another action too", async () => {
  const argv = ["sh", "-c", 'echo "$BLINKBUS_TEXT" | tr -d { >&2; [ -z "$BLINKBUS_TEXT" ]'];
  await using service = await mapperService(
    scanner({
      bindings: bind("Scan:*"),
      actions: {
        n0: { do: [{ type: "run", action: "send" }, { type: "command", argv }] },
        send: {
          do: [{ type: "emit", event: "user.item", payload: { code: "{text}" }, values: true }],
        },
      },
    }),
    { allowCommands: true },
  );
  scan(service, '{amount}"$(id)\n');
  assert.deepEqual(service.emitted("user.item"), [{ code: '{amount}"$(id)' }]);
  const { message } = await until(async () =>
    (await service.status()).results.find(({ ok }) => !ok)
  );
  assert.match(message, /^"sh" exited with 1. Its output is hidden/);
  assert.doesNotMatch(service.log.join(), /\$\(id\)/);

  for (
    const argv of [["sh", "-c", "echo {text}"], ["python3", "-c", "print('{text}')"], ["{text}"]]
  ) {
    const { status } = await service.patch({
      actions: { n0: { do: [{ type: "command", argv, values: true }] } },
    });
    assert.equal(status, 422);
  }
});

Deno.test("a scan cannot become an option or a parent path, and {text} stays if there is no scan", () => {
  const fill = (effect, text) => fillValues(effect, { action: "a", amount: 1, device: "", text });
  assert.throws(() => fill({ argv: ["rm", "{text}"] }, "-rf"), /option/);
  assert.deepEqual(fill({ argv: ["rm", "--", "{text}"] }, "-rf").argv, ["rm", "--", "-rf"]);
  assert.throws(() => fill({ url: "http://h/a/{text}/b" }, ".."), /path/);
  assert.equal(fill({ url: "http://h/{text}" }, "a/b?c").url, "http://h/a%2Fb%3Fc");
  assert.equal(fill({ url: "http://h/{text}" }).url, "http://h/{text}");
});

Deno.test("a code that is bound as a sequence also fills in {text}", async () => {
  const actions = {
    n0: { do: [{ type: "emit", event: "user.card", payload: "{text}", values: true }] },
  };
  await using service = await mapperService(scanner({ bindings: bind("4 2 Enter"), actions }));
  scan(service, "42\n");
  assert.deepEqual(service.emitted("user.card"), ["42"]);
});

/** Two cards that are bound as sequences, and F2, all of which emit their `{text}`. */
function cards(more, settings) {
  return scanner({
    bindings: [
      ...["4 2 Enter", "7 7 Enter", "F2"].map((input) => ({ input, action: "card" })),
      more,
    ],
    actions: {
      card: { do: [{ type: "emit", event: "user.card", payload: "{text}", values: true }] },
      type: { do: [{ type: "text", text: "hello" }] },
      nav: { do: [{ type: "layer", layer: "nav" }] },
    },
    ...settings,
  });
}

for (
  const [obstacle, binding] of Object.entries({
    "a text": { input: "F1", action: "type" },
    "an undecided tap-hold": { input: "F1", action: "nav", on: "hold", rule: "time", holdMs: 5000 },
  })
) {
  Deno.test(`cards that wait behind ${obstacle} keep their texts, and no key gets one`, async () => {
    await using service = await mapperService(cards(binding));
    service.key("F1", true);
    scan(service, "42\n");
    service.tap("F2");
    scan(service, "77\n");
    assert.deepEqual(service.emitted("user.card"), []);
    service.key("F1", false);
    await until(() => service.emitted("user.card").length === 3);
    assert.deepEqual(service.emitted("user.card"), ["42", "{text}", "77"]);
  });
}

Deno.test("a key that a scan releases from the queue does not get the scan's text", async () => {
  const config = cards({ input: "F1", action: "nav", on: "hold", rule: "time", holdMs: 5000 });
  config.bindings.push({ input: "Scan:*", action: "card" });
  await using service = await mapperService(config);
  service.key("F1", true);
  service.tap("F2");
  scan(service, "9\n");
  assert.deepEqual(service.emitted("user.card"), ["{text}", "9"]);
});

Deno.test("debouncing keeps a card's repeated digit", async () => {
  await using service = await mapperService(
    cards({ input: "F1", action: "type" }, { debounce: { pad: 200 } }),
  );
  scan(service, "77\n");
  assert.equal(await until(() => service.emitted("user.card")[0]), "77");
});

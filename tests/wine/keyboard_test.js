import assert from "node:assert/strict";
import { TOKEN } from "../support/service.js";
import { until } from "../support/wait.js";
import { guest, openDesk } from "./desk.js";
import { startWine, wineTest } from "./harness.js";

const MAPPER = {
  grab: { keyboard: { unbound: "pass" } },
  bindings: [
    { input: "F9", action: "greet" },
    // X does not repeat this key.
    { input: "MetaRight", action: "control" },
    { input: "F6", action: "nothing" },
    { input: "F7", action: "click" },
  ],
  actions: {
    nothing: { title: "Nothing" },
    greet: { do: [{ type: "text", text: "é€😀\n" }] },
    control: { do: [{ type: "keys", keys: "ControlLeft" }] },
    click: { do: [{ type: "keys", keys: "MouseLeft" }] },
  },
};
/** X's key codes, which xdotool presses with no modifier of its own. */
const X_KEYS = {
  KeyA: 38,
  Pause: 127,
  ShiftRight: 62,
  ControlRight: 105,
  AltRight: 108,
  MetaLeft: 133,
  ArrowLeft: 113,
  NumpadEnter: 104,
  NumpadDivide: 106,
  PrintScreen: 107,
  AudioVolumeMute: 121,
  F12: 96,
};
const META_RIGHT = 134;
const VIRTUAL_KEYS = "41 13 10 11 12 5b 25 d 6f 2c ad 7b".split(" ");
const TAPS = VIRTUAL_KEYS.map((key) => `+${key} -${key}`).join(" ");

/** Collects the payloads of `key.down`, as a client of the API gets them. */
async function watchKeys({ url }) {
  const payloads = [];
  const headers = { authorization: `Bearer ${TOKEN}` };
  const { body } = await fetch(`${url}/api/events?types=key.down`, { headers });
  const collect = new WritableStream({
    write(text) {
      for (const [, json] of text.matchAll(/^data: (.*)/gm)) {
        payloads.push(JSON.parse(json).payload);
      }
    },
  });
  // It ends with the service.
  body.pipeThrough(new TextDecoderStream()).pipeTo(collect).catch(() => {});
  return payloads;
}

wineTest("the Windows driver reads, swallows and sends keys", async (t) => {
  await using wine = await startWine();
  const [desk, service] = await Promise.all([
    openDesk(wine),
    wine.service({ program: guest("stallable") }),
  ]);
  const { call } = service;
  const { xdotool, gets } = desk;
  const heard = await watchKeys(service);
  const grabbed = (wanted) =>
    until(async () =>
      (await call("GET", "/api/devices")).body.find(({ id }) => id === "keyboard").grabbed ===
        wanted
    );
  const regrab = () => call("POST", "/api/plugins/input-mapper/grab").then(() => grabbed(true));
  const pressChord = () =>
    xdotool("keydown BackSpace Escape Return sleep 0.05 keyup BackSpace Escape Return");

  await t.step("keys are private until the device is shared", async () => {
    await xdotool("key a");
    await gets("+41 -41");
    await until(() => heard.length > 0);
    assert.deepEqual(heard.splice(0), [{ code: null, device: "keyboard" }]);
  });

  await t.step("keys have their usual names", async () => {
    await call("PATCH", "/api/devices/keyboard", { shared: true });
    await xdotool(`key ${Object.values(X_KEYS).join(" ")}`);
    await gets(TAPS);
    // Not under the grab: Wine sets a swallowed lock from X's, so sending it on would undo that.
    await xdotool("key 77 77");
    await gets("+90 -90 +90 -90");
    const codes = [...Object.keys(X_KEYS), "NumLock", "NumLock"];
    await until(() => heard.length >= codes.length);
    assert.deepEqual(heard.map(({ code }) => code), codes);
  });

  await t.step("a key that is down when the grab begins comes up", async () => {
    await xdotool("keydown Shift_L");
    assert.equal((await call("PATCH", "/api/plugins/input-mapper/config", MAPPER)).status, 200);
    await grabbed(true);
    await xdotool("keyup Shift_L");
    await gets("+10 -10");
  });

  await t.step("unbound keys pass once, and do not come back", async () => {
    heard.length = 0;
    await xdotool(`key ${Object.values(X_KEYS).join(" ")}`);
    await gets(TAPS);
    await until(() => heard.length >= VIRTUAL_KEYS.length);
    assert.deepEqual(heard.map(({ code }) => code), Object.keys(X_KEYS));
  });

  await t.step("a macro's key is swallowed, and its text comes in its place", async () => {
    await xdotool("key --delay 0 a b F9 c d");
    await desk.reads("abé€😀\rcd", "-44");
  });

  await t.step("a key can be a modifier or a button", async () => {
    await xdotool(`keydown ${META_RIGHT} key c keyup ${META_RIGHT} key F6 F7`);
    await gets("+11 +43 -43 -11 click");
  });

  await t.step("a key that is passed on repeats", async () => {
    await xdotool("keydown x");
    await until(() => desk.keys().length >= 3).finally(() => xdotool("keyup x"));
    await until(() => desk.keys().at(-1) === "-58");
    assert.deepEqual(new Set(desk.keys().slice(0, -1)), new Set(["+58"]));
    desk.forget();
  });

  await t.step("the escape chord ends the grab, and its Enter is not typed", async () => {
    await pressChord();
    await grabbed(false);
    await gets("+8 -8");
    await xdotool("key F6");
    await gets("+75 -75");
    await regrab();
  });

  await t.step("in a stall no key is lost or stuck, and the chord counts", async () => {
    await xdotool(`keydown ${META_RIGHT}`);
    await gets("+11");
    Deno.writeTextFileSync(wine.hostPath("C:\\stall"), "");
    using stall = new DisposableStack();
    stall.defer(() => Deno.removeSync(wine.hostPath("C:\\stall")));
    await service.prints(/stalling/);
    await xdotool("key a");
    await gets("+41 -41 -11");
    await xdotool(`keyup ${META_RIGHT} key F9`);
    await gets("-5c +78 -78");
    await pressChord();
    await gets("+8 +1b +d -8 -1b -d");
    stall.dispose();
    await until(async () => (await call("GET", "/api/plugins/input-mapper/status")).body.escaped);
    await until(() => /stalled/.test(service.output()));
    await regrab();
    await xdotool("key F9");
    await desk.reads("é€😀\r", "-d");
  });

  await t.step("a key is released when the hook can no longer hear", async () => {
    const other = wine.spawn(guest("deafen"));
    await other.prints(/ready/);
    await xdotool(`keydown ${META_RIGHT}`);
    await gets("+11");
    await xdotool(`keyup ${META_RIGHT}`);
    await until(() => desk.keys().length > 0);
    await xdotool("key a");
    await until(() => desk.keys().at(-1) === "-41");
    // Both the hook and the mapper let go of it.
    assert.match(desk.keys().join(" "), /^(-11 ){1,2}\+41 -41$/);
    desk.forget();
    await other.stop("SIGKILL");
  });

  await t.step("stopping releases what was sent, and gives the keyboard back", async () => {
    await xdotool("keydown Shift_L");
    await gets("+10");
    assert.equal((await service.stop()).code, 0);
    await gets("-10");
    await xdotool("keyup Shift_L key F9");
    await gets("-10 +78 -78");
  });
});

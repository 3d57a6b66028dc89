import assert from "node:assert/strict";
import { ROOT } from "../support/process.js";
import { until } from "../support/wait.js";
import { DENO_RUN, windowsPath } from "./harness.js";

/** The command that runs a script of `guest/`. */
export const guest = (name) => [...DENO_RUN, windowsPath(`${ROOT}tests/wine/guest/${name}.js`)];

/** A typist, and a window with the focus that tells what other programs get. */
export async function openDesk(wine) {
  const window = wine.spawn(guest("window"));
  await window.prints(/ready/);
  const xdotool = (words) => wine.onScreen("xdotool", ...words.split(" "));
  // Keys arrive only while the pointer is over a window of Wine's.
  await xdotool("mousemove 100 100 click 1");
  await window.prints(/click.*\n/);

  const lines = () => window.stdout().split("\n").slice(0, -1).map((line) => line.split(" "));
  let read = lines().length;
  const news = () => lines().slice(read).map(([event]) => event);
  const keys = () => news().filter((event) => event[0] !== "=");
  const text = () =>
    String.fromCharCode(...news().filter((e) => e[0] === "=").map((e) => parseInt(e.slice(1), 16)));
  const forget = () => void (read = lines().length);
  async function expect(actual, expected) {
    await until(() => actual().length >= expected.length).catch(() => {});
    assert.equal(actual(), expected);
  }
  return {
    xdotool,
    keys,
    forget,
    /** Asserts the keys that the window has had since the last assertion, as in `+41 -41`. */
    gets: (expected) => expect(() => keys().join(" "), expected).finally(forget),
    /** The same for its text. It waits for the release of the key that `last` names. */
    async reads(expected, last) {
      await expect(text, expected);
      await until(() => keys().at(-1) === last);
      forget();
    },
    isScrollLocked: () => lines().at(-1)[1] === "1",
  };
}

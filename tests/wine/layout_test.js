import assert from "node:assert/strict";
import { until } from "../support/wait.js";
import { openDesk } from "./desk.js";
import { startWine, wineTest } from "./harness.js";

const SHORTCUTS = { F1: "ctrl+a", F2: "ctrl+z", F3: "ctrl+KeyA", F4: "ctrl+1" };

wineTest("on a French keyboard, a shortcut goes by its character", async () => {
  await using wine = await startWine({ layout: "fr" });
  const [{ xdotool, gets }, { call }] = await Promise.all([openDesk(wine), wine.service()]);
  const { status, body } = await call("PATCH", "/api/plugins/input-mapper/config", {
    bindings: Object.keys(SHORTCUTS).map((input) => ({ input, action: input.toLowerCase() })),
    actions: Object.fromEntries(
      Object.entries(SHORTCUTS).map((
        [input, keys],
      ) => [input.toLowerCase(), { do: [{ type: "keys", keys, mode: "tap" }] }]),
    ),
    grab: { keyboard: {} },
  });
  assert.equal(status, 200, body.detail);
  await until(async () => (await call("GET", "/api/devices")).body.some(({ grabbed }) => grabbed));

  const [A, Q, Z, ONE] = ["41", "51", "5a", "31"].map((key) => `+${key} -${key}`);
  await xdotool("key F1 F2 F3");
  await gets([A, Z, Q].map((tap) => `+11 ${tap} -11`).join(" "));
  await xdotool("key F4");
  await gets(`+11 +10 ${ONE} -10 -11`);
});

import assert from "node:assert/strict";
import { BASE } from "../plugins/input-mapper/mapper.js";
import { browserTest, checkLooks, openDashboard } from "../support/browser.js";

const LONG = "Toggle the living room lamp and the Weihnachtsbeleuchtung";
const LABELS = { Numpad4: LONG, Numpad2: "Mute my microphone now", KeyQ: "WWW WWW WWW" };
const SIGNAL = { type: "signal", pattern: "on" };

browserTest("nothing is cut short or out of sight", async (t) => {
  await using dashboard = await openDashboard();
  const { page, service, visit } = dashboard;
  const resize = (width) => page.setViewportSize({ width, height: 800 });
  const open = async (path, name) => {
    await visit(path);
    await page.getByRole("heading", { name, exact: true }).waitFor();
  };

  await t.step("a label shows whole, on its key or below the drawing", async () => {
    await service.call("PUT", `${BASE}/config`, {
      bindings: Object.keys(LABELS).map((input) => ({ input, action: input })),
      actions: Object.fromEntries(
        Object.entries(LABELS).map(([name, title]) => [name, { title, do: [SIGNAL] }]),
      ),
    });
    await visit("plugins/input-mapper");
    await page.getByRole("button", { name: `Numpad 4: ${LONG}` }).waitFor();
    for (const shape of ["keyboard", "numpad"]) {
      await page.getByLabel("Drawn as").selectOption(shape);
      await page.locator(`[data-shape=${shape}]`).waitFor();
      const drawing = page.getByRole("group", { name: "Keys of the device" });
      for (const label of Object.values(LABELS)) await drawing.getByText(label).waitFor();
      await drawing.getByRole("listitem").getByText(`Numpad 4 ${LONG}`).waitFor();
      for (const width of [390, 1280]) {
        await resize(width);
        const faults = await page.locator(".mapper-key").evaluateAll((keys) => {
          const boxes = keys.map((key) => key.getBoundingClientRect());
          return keys.filter((key, index) => {
            const box = boxes[index];
            const text = new Range();
            text.selectNodeContents(key.querySelector("span") ?? key);
            const spills = [...text.getClientRects()].some((line) =>
              line.top < box.top || line.bottom > box.bottom || line.right > box.right
            );
            return spills ||
              boxes.some((other) =>
                other !== box && other.left < box.right && box.left < other.right &&
                other.top < box.bottom && box.top < other.bottom
              );
          }).map((key) => key.ariaLabel);
        });
        assert.deepEqual(faults, [], `${shape} at ${width} px`);
      }
      await checkLooks(page, `long-labels-${shape}`);
    }
    const lines = await page.getByText(LABELS.Numpad2).evaluate(({ firstChild }) => {
      const word = new Range();
      word.setStart(firstChild, "Mute my ".length);
      word.setEnd(firstChild, "Mute my microphone".length);
      return word.getClientRects().length;
    });
    assert.equal(lines, 1, "a long word is set smaller, and not broken");
  });

  await t.step("on a phone, every plugin's link is on the first screen", async () => {
    const titles = (await service.call("GET", "/api/plugins")).body.map(({ title }) => title);
    await resize(390);
    for (const [path, name] of [["tokens", "Tokens"], ["plugins/gestures", "Gestures"]]) {
      await open(path, name);
      const seen = await page.getByRole("navigation", { name: "Plugins" }).getByRole("link")
        .evaluateAll((links) =>
          links.filter((link) => {
            const { right, bottom } = link.getBoundingClientRect();
            return right <= innerWidth && bottom + scrollY <= innerHeight / 2;
          }).map((link) => link.text)
        );
      assert.deepEqual(seen.sort(), titles.sort());
    }
  });

  await t.step("the feeds' lists of lights show their whole choice", async () => {
    await open("plugins/feeds", "Looks");
    for (const width of [390, 1280]) {
      await resize(width);
      const lacking = await page.getByLabel("Lights", { exact: true }).first().evaluate((list) => {
        const fitted = list.cloneNode();
        fitted.append(list.selectedOptions[0].cloneNode(true));
        fitted.style.position = "fixed";
        list.after(fitted);
        const lacking = fitted.offsetWidth - list.offsetWidth;
        fitted.remove();
        return lacking;
      });
      assert.ok(lacking <= 0, `${lacking} px too narrow at ${width} px`);
    }
  });
});

import assert from "node:assert/strict";

/** Asserts that no text, attribute or field of the page matches `secrets`. */
export async function assertHidden(page, secrets) {
  const shown = await page.evaluate(() => [
    document.body.innerHTML,
    ...Array.from(document.querySelectorAll("input, textarea"), ({ value }) => value),
  ]);
  assert.deepEqual(shown.flatMap((text) => text.match(secrets) ?? []), []);
}

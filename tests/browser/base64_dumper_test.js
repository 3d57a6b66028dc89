import assert from "node:assert/strict";
import { noise } from "../plugins/base64-dumper/support.js";
import { browserTest, checkLooks, openDashboard } from "../support/browser.js";
import { tempDir } from "../support/process.js";

const JWT = "eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiI8Yj5hZGE8L2I-In0.3q2-7wABAgMEBQYHCAkKCw";

browserTest("base64 dumper", async (t) => {
  using directory = tempDir();
  await using dashboard = await openDashboard("plugins/base64-dumper");
  const { page, service } = dashboard;
  const box = (name) => page.getByRole("group", { name, exact: true });
  const input = page.getByRole("textbox", { name: "Base64" });
  const button = (name) => page.getByRole("button", { name, exact: true });
  const saved = async (name) => {
    const [download] = await Promise.all([page.waitForEvent("download"), button(name).click()]);
    return {
      name: download.suggestedFilename(),
      bytes: await Deno.readFile(await download.path()),
    };
  };

  await t.step("typing dumps, and a bad character is marked", async () => {
    await input.pressSequentially("SGVsbG8sIGJs\naW5r*YnVzIQ");
    await box("Dump").getByText("00000000: 48 65 6c 6c 6f 2c 20 62").waitFor();
    await box("Decoded content").getByText("Hello, blinkbus!").waitFor();
    await page.getByRole("alert").getByText("line 2, column 5").waitFor();
    assert.equal(await page.locator("mark").textContent(), "*");
    await page.getByRole("radio", { name: "side by side" }).check();
    await box("Dump").getByText("SGVs bG8s").waitFor();
    await checkLooks(page, "dumper-fault");
    await page.getByRole("radio", { name: "hex" }).check();
  });

  await t.step("a label is set aside, and a doubtful comma is asked about", async () => {
    await input.fill("password: c2VjcmV0MQ==");
    await box("Decoded content").getByText("secret1").waitFor();
    await page.getByText("Not decoded: label.").waitFor();
    await checkLooks(page, "dumper-label");
    await input.fill("SGk,SGk");
    await page.getByRole("alert").getByText("Choose what commas and dots are").waitFor();
    await checkLooks(page, "dumper-comma");
    await button("Digits").click();
    await button("Digits").waitFor({ state: "detached" });
    await box("Decoded content").getByText("Hi?Hi").waitFor();
    await input.fill("T2s,T2s");
    await button("Separators").click();
    await box("Dump").getByText("4f 6b 4f 6b").waitFor();
  });

  await t.step("a JWT shows part by part, and byte events as they come", async () => {
    await input.fill(JWT);
    await page.getByText('{"alg":"HS256"}', { exact: true }).waitFor();
    await page.getByText('{"sub":"<b>ada</b>"}', { exact: true }).waitFor();
    await service.call("POST", "/api/events", [
      { type: "user.report", payload: { device: "pad", base64: "AAAEAAAAAAA=" } },
      { type: "user.report", payload: { device: "keyboard", base64: null } },
      { type: "data.base64", payload: { base64: btoa("Pack my box with five dozen jugs") } },
    ]);
    await box("Byte events").getByText("50 61 63 6b").waitFor();
    await page.getByText("The bytes of keyboard are hidden").waitFor();
    await checkLooks(page, "dumper-jwt");
    await page.getByLabel("Filter by type or device").fill("pad");
    await box("Byte events").getByText("50 61 63 6b").waitFor({ state: "detached" });
    await box("Byte events").getByText("00 00 04 00").waitFor();
  });

  await t.step("a dropped picture is recognised, shown and saved", async () => {
    const png = new Uint8Array(await page.locator(".heading").screenshot());
    const dataTransfer = await page.evaluateHandle((text) => {
      const data = new DataTransfer();
      data.items.add(new File([text], "picture.txt"));
      return data;
    }, `data:image/png;base64,${png.toBase64()}`);
    await input.dispatchEvent("drop", { dataTransfer });
    await page.getByText("PNG", { exact: true }).waitFor();
    await page.waitForFunction(() => document.querySelector(".dumper-block img")?.naturalWidth > 0);
    assert.deepEqual(await saved("Download"), { name: "decoded.png", bytes: png });
  });

  await t.step("a 10 MB file is decoded whole, and only its start is drawn", async () => {
    const bytes = noise(7_500_000);
    await Deno.writeTextFile(`${directory.path}/large.txt`, bytes.toBase64());
    await page.locator("input[type=file]").setInputFiles(`${directory.path}/large.txt`);
    await page.getByText("7,500,000 bytes").waitFor();
    await button("Show more").click();
    await box("Dump").getByText("00003000:").waitFor();
    assert.ok((await box("Dump").textContent()).length <= 80_000);
    assert.deepEqual((await saved("Download")).bytes, bytes);
  });

  await t.step("a long paste stays out of the text box", async () => {
    await button("Clear").click();
    await input.evaluate((element) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text", "QUJD".repeat(100_000));
      element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    });
    await page.getByText("Pasted text").waitFor();
    await page.getByText("300,000 bytes").waitFor();
  });

  await t.step("text is encoded", async () => {
    await button("Clear").click();
    await page.getByRole("radio", { name: "encode" }).check();
    await page.getByLabel("Text to encode").fill("né??>>");
    await box("Encoded content").getByText("bsOpPz8+Pg==").waitFor();
    await page.getByRole("radio", { name: "URL-safe" }).check();
    assert.equal(new TextDecoder().decode((await saved("Download")).bytes), "bsOpPz8-Pg");
    await checkLooks(page, "dumper-encode");
  });
});

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { until } from "../support/wait.js";
import { BLINKBUS, DENO_EXE, PROFILE, startWine, wineTest } from "./harness.js";

wineTest("the command line works on Windows", async (t) => {
  await using wine = await startWine();
  const blinkbus = (...args) => wine.run([...BLINKBUS, ...args]);
  const start = () => wine.service({ token: null });
  let service = await start();
  const plugin = async (id) => (await service.call("GET", `/api/plugins/${id}`)).body;
  const states = () =>
    Promise.all(["windows-keyboard", "evdev"].map(async (id) => (await plugin(id)).state));

  await t.step("it starts with its own driver, no warning, and an example that works", async () => {
    assert.deepEqual(await states(), ["running", "stopped"]);
    assert.doesNotMatch(service.output(), /warn|error/);
    assert.ok(existsSync(wine.hostPath(`${PROFILE}\\AppData\\Local\\blinkbus\\token`)));
    const [, example] = /Try it +blinkbus (.*)/.exec(service.stdout());
    assert.equal((await blinkbus(...example.split(" "))).code, 0);
    assert.equal((await plugin("led-spinner")).state, "running");
    await service.call("POST", "/api/plugins/led-spinner/disable");
  });

  await t.step("doctor finds the keyboard, and its command works", async () => {
    const { code, stdout } = await blinkbus("doctor");
    assert.equal(code, 0);
    assert.match(stdout, /^ok +Keyboards\n.*cannot tell keyboards apart/);
    assert.doesNotMatch(stdout, /Linux|sudo|not a function/);
    const [, fix] = /^ {2}blinkbus (.*)/m.exec(stdout);
    assert.equal((await blinkbus(...fix.split(" "))).code, 0);
    assert.equal((await plugin("windows-keyboard")).config.toggle, "all");
  });

  await t.step("a failed start of HIDAPI is named", async () => {
    await service.call("POST", "/api/plugins/usb-hid/enable");
    const said = await until(() => plugin("usb-hid").then(({ error, notice }) => error ?? notice));
    assert.match(said, /^HIDAPI cannot start/);
    await service.call("POST", "/api/plugins/usb-hid/disable");
  });

  await t.step("run finds a batch file, and passes on its output and exit code", async () => {
    Deno.writeTextFileSync(wine.hostPath("C:\\windows\\build.cmd"), "@echo %~1\r\n@exit 3\r\n");
    const result = await blinkbus("run", "--for", "60s", "--", "build", "all");
    assert.deepEqual(result, { code: 3, stdout: "all\r\n", stderr: "" });
    const { body } = await service.call("GET", "/api/plugins/notifier/signals");
    assert.match(JSON.stringify(body), /build exited with 3/);
  });

  await t.step("run leaves Ctrl+C to the command", async () => {
    const script = `console.log("begun");
      setInterval(() => Deno.stat("C:/finish").then(() => Deno.exit(7), () => {}), 20)`;
    const run = wine.spawn([...BLINKBUS, "run", "--", DENO_EXE, "eval", script]);
    await run.prints(/begun/);
    run.stop("SIGINT");
    await wine.run(["cmd", "/c", "echo", ">C:\\finish"]);
    assert.equal((await run.ended).code, 7);
  });

  await t.step("a stored choice of drivers wins, and evdev points to the right one", async () => {
    await service.call("POST", "/api/plugins/windows-keyboard/disable");
    await service.call("POST", "/api/plugins/evdev/enable");
    await service.stop();
    service = await start();
    assert.deepEqual(await states(), ["stopped", "running"]);
    const { notice } = await plugin("evdev");
    assert.match(notice, /windows-keyboard/);
    assert.doesNotMatch(notice, /usb-hid/);
  });
});

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { Connection } from "../../../plugins/desktop-link/x11/connection.ts";
import { testsNeeding, which } from "../../support/needs.js";
import { spawnService, tempDir } from "../../support/process.js";
import { openStream } from "../../support/sockets.js";
import { until } from "../../support/wait.js";

const x11Test = testsNeeding(
  "An X11 desktop",
  ["Xvfb", "i3", "openbox", "xprop", "xmessage", "setxkbmap"].every((n) => which(n)),
  "apt-get install xvfb i3-wm openbox x11-utils x11-xkb-utils",
);
const TITLE = "secret-title";

/** An X server with no window manager yet, and a service inside it. */
async function inX11(env = () => ({})) {
  await using held = new AsyncDisposableStack();
  let open = undefined;
  const home = held.use(tempDir()).path;
  const variables = { HOME: home, XDG_RUNTIME_DIR: home, WAYLAND_DISPLAY: "", ...env(home) };
  function start(program, ...args) {
    const options = { args, env: variables, stdout: "piped", stderr: "null" };
    const child = new Deno.Command(program, options).spawn();
    async function stop() {
      try {
        child.kill("SIGKILL");
      } catch { /* It has ended already. */ }
      await child.status;
    }
    (open ?? held).defer(stop);
    return { child, stop };
  }
  const server = start("Xvfb", "-displayfd", "1", "-noreset", "-nolisten", "tcp");
  held.defer(() => Deno.remove(`/tmp/.X11-unix/X${variables.DISPLAY.slice(1)}`).catch(() => {}));
  variables.DISPLAY = `:${
    parseInt(new TextDecoder().decode((await server.child.stdout.getReader().read()).value))
  }`;
  const service = held.use(await spawnService({ env: variables }));
  const stream = held.use(await openStream(service.url));
  const bindings = [
    { input: "F1", action: "anywhere" },
    { input: "F1", action: "in-editor", app: "EDITOR" },
    { input: "F2", action: "only-player", app: "player" },
  ];
  await service.call("PUT", "/api/plugins/input-mapper/config", { bindings });
  const status = async () => (await service.call("GET", "/api/plugins/desktop-link/status")).body;
  open = held.move();
  return {
    home,
    display: variables.DISPLAY,
    server,
    service,
    start,
    status,
    run: (program, ...args) => new Deno.Command(program, { args, env: variables }).output(),
    async window(name) {
      const window = start("xmessage", "-name", name, "-title", TITLE, "text");
      await until(async () => (await status()).instance === name);
      return window;
    },
    /** Taps F1 and F2, and gives the actions that fired. */
    async fired() {
      const keys = ["F1", "F2"].flatMap((code) =>
        ["key.down", "key.up"].map((type) => ({ type, payload: { code } }))
      );
      assert.doesNotMatch(
        JSON.stringify([stream.events.splice(0), await status()]),
        /secret-title/,
      );
      await service.call("POST", "/api/events", keys);
      await until(() => stream.events.filter(({ type }) => type === "key.up").length === 2);
      return stream.events.filter(({ type }) => type === "action.fired").map((e) => e.payload.name);
    },
    [Symbol.asyncDispose]: () => open.disposeAsync(),
  };
}

async function followsWindows({ window, fired, status }) {
  await until(async () => !(await status()).focusError);
  await window("editor");
  assert.deepEqual(await fired(), ["in-editor"]);
  const player = await window("player");
  assert.deepEqual(await fired(), ["anywhere", "only-player"]);
  await player.stop();
  await until(async () => (await status()).instance === "editor");
}

x11Test("a binding's app follows an EWMH window manager, and says when there is none", async () => {
  await using x = await inX11();
  const notice = async () => (await x.service.call("GET", "/api/plugins/input-mapper")).body.notice;
  assert.match(await until(notice), /app do not apply.*no window manager/);
  assert.deepEqual(await x.fired(), ["anywhere"]);
  x.start("openbox", "--startup", `touch ${x.home}/up`);
  await until(() => readdirSync(x.home).includes("up"));
  await (await x.window("first")).stop();
  await followsWindows(x);
  assert.equal(await notice(), undefined);

  await x.run("setxkbmap", "fr,de", "-variant", "bepo,");
  await until(async () => (await x.status()).layout === "fr(bepo)");
  using switcher = await Connection.open(x.display);
  (await switcher.extension("xkb")).LatchLockState(0x100, 0, 0, true, 1, 0, 0, false, 0);
  await until(async () => (await x.status()).layout === "de");

  await x.server.stop();
  assert.match(await until(notice), /X server/);
});

x11Test("the focus comes from i3's socket, even if i3 starts after the service", async () => {
  await using x = await inX11((home) => ({ I3SOCK: `${home}/ipc` }));
  await until(async () => /Cannot reach i3/.test((await x.status()).focusError));
  Deno.writeTextFileSync(
    `${x.home}/config`,
    `# i3 config file (v4)\nfont pango:mono 8\nipc-socket ${x.home}/ipc\n`,
  );
  x.start("i3", "-c", `${x.home}/config`);
  await followsWindows(x);
});

Deno.test("on another Wayland desktop, the status explains why the focus is unknown", async () => {
  await using service = await spawnService({ env: { WAYLAND_DISPLAY: "wayland-0", SWAYSOCK: "" } });
  const status = async () => (await service.call("GET", "/api/plugins/desktop-link/status")).body;
  assert.match(await until(async () => (await status()).focusError), /only sway/);
});

import assert from "node:assert/strict";
import { existsSync, globSync } from "node:fs";
import { COMMANDS } from "../cli/commands.ts";
import project from "../deno.json" with { type: "json" };
import { hasBroker, startBroker } from "./support/mosquitto.js";
import { testsNeeding, which } from "./support/needs.js";
import { assertHelloRuns, assertWhole, output, unpackDeb } from "./support/package.js";
import { blinkbus, ROOT, spawnService, tempDir } from "./support/process.js";
import { TOKEN } from "./support/service.js";
import { until } from "./support/wait.js";

const analyze = which("systemd-analyze");
const systemdTest = testsNeeding("systemd-analyze", analyze, "apt-get install systemd");

async function examine(...args) {
  const { code, stdout, stderr } = await new Deno.Command(analyze, {
    args: [...args, `${ROOT}packaging/blinkbus.service`],
  }).output();
  return { code, said: await new Blob([stdout, stderr]).text() };
}

systemdTest("systemd finds nothing wrong with the unit", async () => {
  const { code, said } = await examine("verify");
  assert.equal(code, 0, said);
  assert.doesNotMatch(said, /blinkbus/);
});

systemdTest("systemd rates the unit's exposure at 2 of 10 or less", async () => {
  const { code, said } = await examine("security", "--offline=true", "--threshold=20");
  assert.equal(code, 0, said);
});

const debTest = testsNeeding(
  "A tool for Debian packages, a shell or Mosquitto",
  hasBroker && ["dpkg-deb", "lintian", "man", "npm", "fish", "zsh"].every((name) => which(name)),
  "apt-get install lintian man-db npm fish zsh mosquitto",
);

/** Types `$1` and a tab into zsh, with the completions in `$2`, and prints the line that results. */
const ZSH_TAB = `zmodload zsh/zpty; zpty shell zsh -f
  zpty -w shell "fpath=($2 \\$fpath); autoload compinit; compinit -uD"
  zpty -w shell 'blinkbus() { echo got $@; exit }'
  zpty -w shell "$1"$'\\t'; print -r -- \${"$(zpty -r shell)"##*got }`;

debTest("the Debian package, unpacked", async (test) => {
  using unpacked = await unpackDeb("gzip");
  using home = tempDir();
  const { deb, root, program } = unpacked;
  const env = { HOME: home.path, DENO_DIR: `${home.path}/cache` };
  const dataDir = `${home.path}/data`;
  await using service = await spawnService({ program, dataDir, env });
  const { call } = service;
  const status = async (id) => (await call("GET", `/api/plugins/${id}`)).body;

  await test.step("has the dashboard and the worker", () => assertWhole(service));

  await test.step("names its launcher as the command to type", async () => {
    const { command } = (await call("GET", "/api/installation")).body;
    assert.equal(command, which("blinkbus") ? "blinkbus" : `${root}/usr/lib/blinkbus/bin/blinkbus`);
  });

  await test.step("runs each kind of job", async () => {
    const bindings = Array.from(
      { length: 600 },
      (_, n) => ({ input: "a", device: `pad-${n}`, action: "a" }),
    );
    const mapper = (config) => call("PUT", "/api/plugins/input-mapper/config", config);
    const saved = await mapper({ bindings });
    assert.equal(saved.status, 200, saved.body.detail);
    const refused = await mapper({ bindings: [...bindings, { input: 1 }] });
    assert.match(refused.body.errors[0].path, /^bindings\[600\]/);
    const csv = `a,b\n${'1,"2"\n'.repeat(20_000)}`;
    const tally = await call("POST", "/api/plugins/stats-tally/tallies/b/values?column=b", csv);
    assert.equal(tally.status, 200, JSON.stringify(tally.body));
    const backup = ["backup", `${home.path}/backup`, "--url", service.url];
    await output([program, ...backup], { env: { ...env, BLINKBUS_TOKEN: TOKEN } });
  });

  await test.step("loads MQTT, HIDAPI and other plugins that are off at first", async () => {
    await using broker = await startBroker();
    const { messages } = await broker.watch();
    await call("PATCH", "/api/plugins/mqtt-bridge/config", { url: broker.url });
    const probe = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    probe.close();
    await call("PATCH", "/api/plugins/blink1-server/config", { port: probe.addr.port });
    for (const id of ["mqtt-bridge", "usb-hid", "blink1-server", "sysfs-leds", "gestures"]) {
      const { body } = await call("POST", `/api/plugins/${id}/enable`);
      assert.equal(body.state, "running", JSON.stringify(body));
    }
    await until(() => messages.length > 0);
    await until(() => /HID_hidraw/.test(Deno.readTextFileSync(`/proc/${service.pid}/maps`)));
    assert.equal((await status("usb-hid")).state, "running");
    await call("POST", "/api/plugins/mqtt-bridge/disable");
  });

  await test.step("scaffolds a plugin that has types, passes its test and runs", async () => {
    const said = await output([program, "new-plugin", "hello", "--data-dir", dataDir], { env });
    const advice = /Test it +(.*)/.exec(said)[1];
    await output(["sh", "-c", advice], { env });
    await output(["sh", "-c", advice.replace("test -A", "check hello.ts")], { env });
    await assertHelloRuns(service);
  });

  await test.step("has fetched nothing, and its commands need no cache", async () => {
    assert.ok(existsSync(env.DENO_DIR));
    assert.deepEqual(globSync(`${env.DENO_DIR}/{npm,dl,remote}/*`), []);
    const bare = { DENO_DIR: "/dev/null", BLINKBUS_TOKEN: TOKEN, BLINKBUS_URL: service.url };
    const { code, stdout, stderr } = await blinkbus(["signal", "on", "--json"], {
      program,
      env: bare,
    });
    assert.deepEqual([code, stderr, typeof JSON.parse(stdout).id], [0, "", "string"]);
  });

  await test.step("includes the licences of its dependencies", () => {
    const notices = Deno.readTextFileSync(`${root}/usr/share/doc/blinkbus/copyright`);
    for (const name of ["deno", "mqtt-packet", ...Object.keys(project.imports)]) {
      assert.match(notices, RegExp(`^${name} \\d`, "m"));
    }
    assert.match(notices, /Alan Ott/);
  });

  await test.step("has a man page and completions with every flag of every command", async () => {
    const man = await output(["man", "-l", `${root}/usr/share/man/man1/blinkbus.1.gz`], {
      env: { MANWIDTH: "1000" },
    });
    const bash = (...words) =>
      output([
        "bash",
        "-c",
        `. ${root}/usr/share/bash-completion/completions/blinkbus
        COMP_WORDS=("$0" "$@") COMP_CWORD=$#; _blinkbus; echo \${COMPREPLY[*]}`,
        "blinkbus",
        ...words,
      ]);
    const fish = (line) =>
      output([
        "fish",
        "-Nc",
        `source ${root}/usr/share/fish/vendor_completions.d/blinkbus.fish
        complete -C 'blinkbus ${line}' | cut -f1 | xargs`,
      ], { env });
    const zsh = (line) =>
      output([
        "zsh",
        "-fc",
        ZSH_TAB,
        "zsh",
        `blinkbus ${line}`,
        `${root}/usr/share/zsh/vendor-completions`,
      ], { env });

    assert.equal(await bash(""), Object.keys(COMMANDS).join(" "));
    for (const [name, { load }] of Object.entries(COMMANDS)) {
      const flags = (await load()).help.match(/(?<=^ {2}(-\w, )?)--[\w-]+/gm);
      const offers = [await bash(name, "--"), await fish(`${name} --`), man];
      for (const flag of flags) for (const text of offers) assert.ok(text.includes(flag), flag);
    }
    assert.equal(await bash("signal", "--c"), "--color --cancel");
    assert.equal(await bash("token", "re"), "revoke");
    assert.equal(await fish("config ex"), "export");
    assert.equal(await zsh("sig"), "signal");
    assert.equal(await zsh("signal --dur"), "signal --durable");
    assert.equal(await zsh("token rev"), "token revoke");
  });

  await test.step("gets no error or warning from lintian", async () => {
    assert.equal(await output(["lintian", "--fail-on", "error,warning", deb]), "");
  });
});

import assert from "node:assert/strict";
import { makeCertificate } from "../../support/certificate.js";
import {
  bridgeStatus,
  brokerTest,
  join,
  startBroker,
  statusWhere,
} from "../../support/mosquitto.js";
import { spawnService, tempDir } from "../../support/process.js";
import { testService } from "../../support/service.js";
import { until } from "../../support/wait.js";

const PATH = "/api/plugins/mqtt-bridge";
const range = (length) => Array.from({ length }, (_, index) => index);
const connected = (service) => statusWhere(service, (status) => status.connection === "connected");
const failing = (service, cause) => statusWhere(service, ({ error }) => cause.test(error));

Deno.test("the bridge is off at first, and connects nowhere without a URL", async () => {
  await using service = await testService();
  assert.equal((await service.call("GET", `${PATH}/status`)).status, 409);
  const plugin = await service.enable("mqtt-bridge");
  assert.match(plugin.notice, /Give the URL/);
  assert.equal((await bridgeStatus(service)).connection, "unconfigured");
});

Deno.test("a bad config is refused, and no refusal repeats a credential", async () => {
  await using service = await testService();
  for (
    const [patch, detail] of [
      [{ url: "mqtt://me:hunter2@127.0.0.1" }, /take the credentials out/],
      [{ url: "ws://127.0.0.1/?password=hunter2" }, /expected a URL such as/],
      [{ url: "127.0.0.1:1883" }, /expected a URL such as/],
      [{ url: "mqtt://127.0.0.1:99999" }, /expected a URL such as/],
      [{ password: "hunter2".repeat(1000) }, /^password: /],
      [{ node: "a/#" }, /^node: got "a\/#"/],
      [{ receive: [{ node: "a", types: ["plugin.*"] }] }, /"plugin.\*" cannot be received/],
    ]
  ) {
    const { status, body } = await service.call("PATCH", `${PATH}/config`, patch);
    assert.equal(status, 422);
    assert.match(body.detail, detail);
    assert.doesNotMatch(JSON.stringify(body), /hunter2/);
  }
});

brokerTest("a key on A lights an LED on B, before and after the broker is killed", async () => {
  await using broker = await startBroker();
  await using a = await spawnService();
  await using b = await spawnService();
  await join(a, broker, { node: "a", publish: ["key.*"] });
  await join(b, broker, { node: "b", receive: [{ node: "a", types: ["key.*"] }], maxAgeMs: 60e3 });
  await b.call("PATCH", "/api/plugins/keystroke-flasher/config", { mode: "hold" });
  await b.call("POST", "/api/plugins/keystroke-flasher/enable");
  const key = (type) => a.call("POST", "/api/events", { type, payload: { code: "KeyA" } });
  const led = (on) =>
    until(async () =>
      (await b.call("GET", "/api/lights")).body.find(({ id }) => id === "virtual/scroll").on === on
    );

  await key("key.down");
  await led(true);
  await broker.kill();
  await led(false);
  await key("key.up");
  await broker.start();
  await statusWhere(b, ({ nodes }) => nodes.some(({ online }) => online));
  await key("key.down");
  await led(true);

  await a.stop("SIGKILL");
  await led(false);
  assert.deepEqual((await bridgeStatus(b)).nodes, [{ name: "a", online: false }]);
});

brokerTest("a broker restart loses nothing up to the limit, and counts the rest", async () => {
  await using broker = await startBroker();
  await using service = await testService();
  await join(service, broker, { node: "a", publish: ["user.*"], queueLimit: 500 });
  await broker.kill();
  for (const n of range(520)) service.core.bus.emit("user.n", n);
  const down = await failing(service, /No connection/);
  assert.deepEqual([down.queued, down.dropped, down.lastDrop], [500, 20, "The queue was full."]);

  await broker.start();
  const watcher = await broker.watch("blinkbus/a/events/user.n");
  await statusWhere(service, ({ sent, queued }) => sent === 500 && queued === 0);
  await until(() => watcher.messages.length === 500);
  const payloads = watcher.messages.map(({ text }) => JSON.parse(text).payload);
  assert.deepEqual(payloads, range(520).slice(20));
});

brokerTest(
  "the status is retained, and a node with the same name is reported until it leaves",
  async () => {
    await using broker = await startBroker();
    await using first = await testService();
    await using second = await testService();
    const retained = async (text) => {
      const watcher = await broker.watch("blinkbus/a/status");
      await until(() => watcher.latest("blinkbus/a/status") === text);
    };
    await join(first, broker, { node: "a" });
    await retained("online");
    await join(second, broker, { node: "a" });
    for (const service of [first, second]) {
      await statusWhere(service, ({ duplicate }) => duplicate);
      assert.match(
        (await service.call("GET", PATH)).body.notice,
        /Another live node is called "a"/,
      );
    }
    await second.call("POST", `${PATH}/disable`);
    await statusWhere(first, ({ duplicate }) => !duplicate);
    await retained("online");
    await first.call("POST", `${PATH}/disable`);
    await retained("offline");
  },
);

brokerTest("a password and TLS work, failures say why, and the secret stays hidden", async () => {
  using dir = tempDir();
  const { ca, cert, key } = await makeCertificate(dir.path);
  const args = ["-c", "-b", `${dir.path}/passwords`, "me", "hunter2"];
  await new Deno.Command("mosquitto_passwd", { args }).output();
  Deno.writeTextFileSync(`${dir.path}/acl`, "user me\ntopic blinkbus/a/events/user.fine\n");
  await using broker = await startBroker([
    `certfile ${cert}`,
    `keyfile ${key}`,
    `password_file ${dir.path}/passwords`,
    `acl_file ${dir.path}/acl`,
  ]);
  await using service = await testService();
  const configure = (patch) => service.call("PATCH", `${PATH}/config`, patch);
  const url = `mqtts://127.0.0.1:${broker.port}`;
  await service.enable("mqtt-bridge", { url, node: "a", username: "me", password: "hunter1" });
  await failing(service, /Check caFile/);
  assert.match((await configure({ caFile: key })).body.detail, /is not a PEM certificate/);
  await configure({ caFile: ca });
  await failing(service, /Not authorized. Check username and password/);
  const answer = await configure({ password: "hunter2", publish: ["user.*"] });
  await connected(service);

  service.core.bus.emit("user.fine");
  service.core.bus.emit("user.forbidden");
  const status = await statusWhere(service, ({ queued }) => queued === 0);
  assert.deepEqual([status.sent, status.dropped], [1, 1]);
  assert.match(status.lastDrop, /user.forbidden: .*Not authorized/);
  assert.doesNotMatch(JSON.stringify([answer, status, service.log, service.events]), /hunter/);
});

brokerTest("a command that waited in the socket during a suspend is not run", async () => {
  await using broker = await startBroker();
  await using service = await testService();
  await join(service, broker, { node: "a", allowActions: ["led-spinner.toggle"] });
  const watcher = await broker.watch("none");
  const { now } = Date;
  using held = new DisposableStack();
  held.defer(() => Date.now = now);
  Date.now = () => now() + 3_600_000;
  await watcher.send("blinkbus/a/commands/actions/led-spinner.toggle");
  await until(() => service.log.some((line) => /silent for too long/.test(line)));
  await connected(service);
  assert.deepEqual(service.emitted("action.fired"), []);
});

brokerTest("an mqtt:// URL may have a query, which is masked and has no effect", async () => {
  await using broker = await startBroker();
  for (const query of ["?token=hunter2", "/?token=hunter2&clientId=hunter2"]) {
    await using a = await testService();
    await using b = await testService();
    // With one client id, the broker would disconnect the first of the two.
    const url = broker.url + query;
    await join(a, broker, { url, node: "a", publish: ["user.*"] });
    await join(b, broker, { url, node: "b", receive: [{ node: "a", types: ["user.*"] }] });
    a.core.bus.emit("user.hello");
    await until(() => b.emitted("user.hello").length === 1);
    assert.equal(a.log.length, 1);
    assert.match(a.log[0], /query is not sent/);
    const shown = [(await a.call("GET", PATH)).body, await bridgeStatus(a), a.log, a.events];
    assert.doesNotMatch(JSON.stringify(shown), /hunter/);
  }
});

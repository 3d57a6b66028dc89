import assert from "node:assert/strict";
import { connect } from "node:net";
import { startAedes } from "../../support/aedes.js";
import { makeCertificate } from "../../support/certificate.js";
import {
  bridgeStatus,
  brokerTest,
  join,
  startBroker,
  statusWhere,
} from "../../support/mosquitto.js";
import { tempDir } from "../../support/process.js";
import { testService } from "../../support/service.js";
import { until } from "../../support/wait.js";

const PATH = "/api/plugins/mqtt-bridge";
const connected = (service) => statusWhere(service, (status) => status.connection === "connected");

Deno.test("a broker that speaks only MQTT 3.1.1 needs no setting", async () => {
  await using broker = await startAedes();
  await using a = await testService();
  await using b = await testService();
  const other = await broker.watch("none");
  await other.send("blinkbus/b/commands/lights/num", "ON", { retain: true });
  const config = { publish: ["key.*", "user.*"], receive: [{ node: "*", types: ["*"] }] };
  await join(a, broker, { node: "a", ...config });
  await join(b, broker, { node: "b", allowLights: true, ...config });
  assert.match((await statusWhere(b, ({ refused }) => refused)).lastRefusal, /retained/);

  a.key("KeyA", true);
  // Enough for a report to leave among them, which aedes passes on ahead of events.
  for (let n = 0; n < 5000; n++) a.core.bus.emit("user.n", n);
  await statusWhere(b, ({ received }) => received === 5001);
  assert.deepEqual(b.emitted("user.n"), a.emitted("user.n"));
  broker.publish("blinkbus/a/events/user.big", JSON.stringify({ payload: "x".repeat(1 << 20) }));
  assert.match((await statusWhere(b, ({ refused }) => refused === 2)).lastRefusal, /1 MiB/);
  await a.call("POST", `${PATH}/disable`);
  await until(() => b.emitted("key.up").length === 1);
  const { protocol, duplicate, dropped } = await bridgeStatus(b);
  assert.deepEqual([protocol, duplicate, dropped], ["3.1.1", false, 0]);
  assert.deepEqual(b.log.filter((line) => /No connection/.test(line)), []);
});

Deno.test("the bridge falls back to 3.1.1 if the broker just disconnects on MQTT 5", async () => {
  await using broker = await startAedes({
    preConnect: ({ conn }, { protocolVersion }, done) =>
      protocolVersion === 4 ? done(null, true) : conn.destroy(),
  });
  await using service = await testService();
  await service.enable("mqtt-bridge", { url: broker.url });
  assert.equal((await connected(service)).protocol, "3.1.1");
});

Deno.test("a refused subscription is named, and the connection stays up", async () => {
  await using broker = await startAedes({
    authorizeSubscribe: (_, wish, done) => done(null, /sent$/.test(wish.topic) ? null : wish),
  });
  await using service = await testService();
  await join(service, broker, { node: "b", receive: [{ node: "a", types: ["user.*"] }] });
  const notice = await until(async () => (await service.call("GET", PATH)).body.notice);
  assert.match(notice, /refuses.*blinkbus\/a\/sent/);
  await (await broker.watch("none")).send("blinkbus/a/events/user.x", { payload: 1 });
  await until(() => service.emitted("user.x").length === 1);
});

brokerTest("a client certificate is sent, and a wrong one is refused with the cause", async () => {
  using dir = tempDir();
  const { ca, cert, key } = await makeCertificate(dir.path);
  await using broker = await startBroker([
    `cafile ${ca}`,
    `certfile ${cert}`,
    `keyfile ${key}`,
    "require_certificate true",
    "use_identity_as_username true",
  ]);
  await using service = await testService();
  const configure = (patch) => service.call("PATCH", `${PATH}/config`, patch);
  await service.enable("mqtt-bridge", { url: `mqtts://127.0.0.1:${broker.port}`, caFile: ca });
  assert.match((await statusWhere(service, ({ error }) => error)).error, /certFile/);
  for (
    const [patch, detail] of [
      [{ certFile: cert }, /both certFile and keyFile/],
      [{ certFile: cert, keyFile: "/missing" }, /Cannot read keyFile/],
      [{ certFile: cert, keyFile: cert }, /keyFile: .* is not a PEM private key/],
      [{ certFile: ca, keyFile: key }, /is not the key of/],
      [{ certFile: cert, keyFile: key, url: broker.url }, /mqtts:\/\/ or wss:\/\//],
    ]
  ) assert.match((await configure(patch)).body.detail, detail);
  await configure({ certFile: cert, keyFile: key });
  assert.equal((await connected(service)).protocol, "5");
});

brokerTest("a WebSocket's query reaches the broker, and nobody else", async () => {
  await using broker = await startBroker();
  const path = "/mqtt?token=hunter2%2B&b=c";
  await using gate = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    if (!request.url.endsWith(path)) return new Response(null, { status: 401 });
    const { socket, response } = Deno.upgradeWebSocket(request, { protocol: "mqtt" });
    const far = connect(broker.port, "127.0.0.1").on("data", (bytes) => socket.send(bytes));
    socket.onmessage = ({ data }) => far.write(new Uint8Array(data));
    socket.onclose = () => far.destroy();
    return response;
  });
  await using service = await testService();
  const base = `ws://127.0.0.1:${gate.addr.port}`;
  const plugin = await service.enable("mqtt-bridge", { url: `${base}/mqtt?token=hunter1` });
  const refused = await statusWhere(service, ({ error }) => error);
  assert.match(refused.error, /401/);
  const { body } = await service.call("PATCH", `${PATH}/config`, { url: base + path });
  await connected(service);
  assert.equal((await service.call("PUT", `${PATH}/config`, body.config)).status, 200);
  assert.equal(service.core.store.settings("mqtt-bridge").config.url, base + path);
  assert.doesNotMatch(
    JSON.stringify([plugin, refused, body, service.log, service.events]),
    /hunter/,
  );
});

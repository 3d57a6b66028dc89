import mqtt from "mqtt";
import { userInfo } from "node:os";
import { testsNeeding, which } from "./needs.js";
import { tempDir } from "./process.js";
import { until } from "./wait.js";

const program = which("mosquitto");

/** Whether `startBroker` can work here. */
export const hasBroker = program !== undefined;

/** `Deno.test` for a test that needs a broker. */
export const brokerTest = testsNeeding(
  "Mosquitto or OpenSSL",
  program && which("openssl"),
  "apt-get install mosquitto openssl",
);

/** Mosquitto on a free loopback port, with further `settings`. Use it with `await using`. */
export async function startBroker(settings = ["allow_anonymous true"]) {
  const dir = tempDir();
  const probe = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = probe.addr;
  probe.close();
  const lines = [`user ${userInfo().username}`, `listener ${port} 127.0.0.1`, ...settings];
  Deno.writeTextFileSync(`${dir.path}/conf`, lines.join("\n") + "\n");
  const clients = [];
  let child;

  const broker = {
    port,
    url: `mqtt://127.0.0.1:${port}`,
    async start() {
      const options = { args: ["-c", `${dir.path}/conf`], stdout: "null", stderr: "null" };
      child = new Deno.Command(program, options).spawn();
      const connect = () => Deno.connect({ hostname: "127.0.0.1", port }).catch(() => {});
      (await until(connect)).close();
    },
    async kill() {
      child?.kill("SIGKILL");
      await child?.status;
      child = undefined;
    },
    watch: (filter, options) => watchBroker(broker.url, clients, filter, options),
    async [Symbol.asyncDispose]() {
      for (const client of clients) client.end(true);
      await broker.kill();
      dir[Symbol.dispose]();
    },
  };
  await broker.start();
  return broker;
}

/** Adds to `clients` one of the broker at `url`, which notes every message under `filter`. */
export async function watchBroker(url, clients, filter = "#", options = {}) {
  const settings = { protocolVersion: 5, reconnectPeriod: 0, ...options };
  const client = await mqtt.connectAsync(url, settings);
  const messages = [];
  clients.push(client);
  client.on("error", () => {});
  client.on("message", (topic, body) => messages.push({ topic, text: body.toString() }));
  await client.subscribeAsync(filter);
  return {
    messages,
    latest: (topic) => messages.findLast((message) => message.topic === topic)?.text,
    send(topic, body = "", options = {}) {
      const text = typeof body === "string" ? body : JSON.stringify(body);
      return client.publishAsync(topic, text, { qos: 1, ...options });
    },
  };
}

/** The bridge's status in a service. */
export async function bridgeStatus(service) {
  return (await service.call("GET", "/api/plugins/mqtt-bridge/status")).body;
}

/** Waits until the bridge's status passes `test`, and gives it. */
export function statusWhere(service, test) {
  return until(async () => {
    const status = await bridgeStatus(service);
    return test(status) && status;
  });
}

/** Configures and enables a service's bridge, and waits until the broker has it online. */
export async function join(service, broker, config) {
  const path = "/api/plugins/mqtt-bridge";
  const watcher = await broker.watch(`blinkbus/${config.node}/hello`);
  const [before, link] = await Promise.all(
    [path, `${path}/status`].map((p) => service.call("GET", p)),
  );
  const stays = link.body.connection === "connected" &&
    Object.entries({ url: broker.url, ...config })
      .every(([name, value]) =>
        !["url", "node"].includes(name) || before.body.config[name] === value
      );
  const { status, body } = await service.call("PATCH", `${path}/config`, {
    url: broker.url,
    ...config,
  });
  if (status !== 200) throw new Error(body.detail);
  await service.call("POST", `${path}/enable`);
  await until(() => watcher.messages.length > 0 || stays);
}

import assert from "node:assert/strict";
import { testsNeeding, which } from "../../support/needs.js";
import { spawnService, tempDir } from "../../support/process.js";
import { until } from "../../support/wait.js";
import { BASE } from "./rig.js";

const program = which("prometheus-alertmanager");
const alertmanagerTest = testsNeeding(
  "Alertmanager",
  program,
  "apt-get install prometheus-alertmanager",
);

/** Starts the real one on loopback, with one webhook. Gives the function that posts it an alert. */
function startAlertmanager(held, webhook) {
  const { path } = held.use(tempDir());
  Deno.writeTextFileSync(
    `${path}/config.yml`,
    JSON.stringify({
      route: { receiver: "desk", group_wait: "0s", group_interval: "1s" },
      receivers: [{ name: "desk", webhook_configs: [webhook] }],
    }),
  );
  const probe = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const address = `127.0.0.1:${probe.addr.port}`;
  probe.close();
  const args = [
    `--config.file=${path}/config.yml`,
    `--storage.path=${path}`,
    `--web.listen-address=${address}`,
    "--cluster.listen-address=",
  ];
  held.use(new Deno.Command(program, { args, stderr: "null" }).spawn());
  return (alert) =>
    until(() =>
      fetch(`http://${address}/api/v2/alerts`, {
        method: "POST",
        headers: { "content-type": "application/json" },
        body: JSON.stringify([alert]),
      }).then(async (response) => (await response.text(), response.ok), () => false)
    );
}

alertmanagerTest("the real Alertmanager lights and ends signals, across a kill -9", async () => {
  await using held = new AsyncDisposableStack();
  const dataDir = held.use(tempDir()).path;
  let service = held.use(await spawnService({ dataDir }));
  await service.call("PATCH", `${BASE}/config`, {
    hooks: { am: { preset: "alertmanager", secret: "s" } },
  });
  const post = startAlertmanager(held, { url: `${service.url}${BASE}/hooks/am?token=s` });
  const blinking = async () =>
    (await service.call("GET", "/api/plugins/notifier/signals")).body.filter(({ pattern }) =>
      pattern === "blink"
    );
  const disk = (instance) => ({
    labels: { alertname: "DiskFull", instance },
    annotations: { summary: "90% used" },
    generatorURL: "http://prometheus.example/graph",
  });

  for (const instance of ["a", "b"]) await post(disk(instance));
  await until(async () => (await blinking()).length === 2);
  await service.stop("SIGKILL");
  await post({ ...disk("a"), endsAt: new Date().toISOString() });
  service = held.use(await spawnService({ dataDir, port: Number(new URL(service.url).port) }));
  await until(async () => (await blinking()).length === 1);
  const [{ label, link }] = await blinking();
  assert.deepEqual([label, link], ["DiskFull on b: 90% used", "http://prometheus.example/graph"]);
  await post({ ...disk("b"), endsAt: new Date().toISOString() });
  await until(async () => (await blinking()).length === 0);
  await post(disk("b"));
  await until(async () => (await blinking()).length === 1);
});

import assert from "node:assert/strict";
import { makeCertificate } from "../support/certificate.js";
import { testsNeeding, which } from "../support/needs.js";
import { ROOT, spawnService, tempDir } from "../support/process.js";
import { client as apiClient, TOKEN } from "../support/service.js";
import { openStream } from "../support/sockets.js";
import { until } from "../support/wait.js";

const tlsTest = testsNeeding("OpenSSL", which("openssl"), "apt-get install openssl");

tlsTest("over TLS, the cookie is secure and both kinds of stream work", async () => {
  using dir = tempDir();
  const { ca, cert, key } = await makeCertificate(dir.path);
  await using service = await spawnService({
    args: ["--tls-cert", cert, "--tls-key", key, "--allowed-host", "localhost"],
  });
  const { url } = service;
  assert.match(url, /^https:\/\/localhost:/);
  using client = Deno.createHttpClient({ caCerts: [Deno.readTextFileSync(ca)] });
  const call = apiClient((request) => fetch(request, { client }), url);
  const cookie = (await call("GET", `/?token=${TOKEN}`)).headers.get("set-cookie");
  assert.match(cookie, /; Secure/);
  const signedIn = { cookie: cookie.split(";")[0], origin: url };
  assert.equal((await call("GET", "/api/lights", undefined, signedIn)).status, 200);

  await using stream = await openStream(url, { query: "?types=user.*", client });
  const script = `
    import { RemoteBus } from ${JSON.stringify(`${ROOT}client/mod.ts`)};
    using bus = new RemoteBus("${url}", { token: "${TOKEN}" });
    await bus.emit("user.secure");`;
  const { success, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["eval", "--cert", ca, script],
  }).output();
  assert.ok(success, new TextDecoder().decode(stderr));
  assert.equal((await until(() => stream.events[0])).source, "ws");

  const untrusting = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", `${ROOT}cli/main.ts`, "plugins", "--url", url],
  }).output();
  assert.match(new TextDecoder().decode(untrusting.stderr), /certificate.*DENO_CERT/);
});

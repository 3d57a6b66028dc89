import assert from "node:assert/strict";
import { pluginText } from "../support/external.js";
import { until } from "../support/wait.js";
import { DENO_EXE, PROFILE, startWine, wineTest } from "./harness.js";

const DATA = `${PROFILE}\\AppData\\Local\\blinkbus`;
const STARTUP = `${PROFILE}\\AppData\\Roaming\\Microsoft\\Windows\\Start Menu\\Programs\\Startup`;
const GUARDED = [
  STARTUP,
  STARTUP.toLowerCase().replaceAll("\\", "/"),
  `${PROFILE}\\AppData\\Local\\deno\\gen`,
  `${DATA.toUpperCase()}\\TOKEN`,
  `${PROFILE}\\AppData.\\Roaming`,
  "C:\\Windows\\System32",
];

wineTest("plugins and commands are kept in bounds on Windows", async (t) => {
  await using wine = await startWine();
  const { call } = await wine.service({ args: ["--allow-commands"] });

  /** Saves a plugin, approves and enables it, and gives its status or the refusal. */
  async function install(id, text) {
    Deno.writeTextFileSync(wine.hostPath(`${DATA}\\plugins\\${id}.ts`), pluginText(id, text));
    const path = `/api/plugins/${id}`;
    const found = await until(() => call("GET", path).then(({ body }) => body.external && body));
    if (found.error) return found;
    await call("POST", `${path}/approve`, { permissions: found.external.permissions });
    const { body } = await call("POST", `${path}/enable`);
    return { ...body, error: body.error ?? body.detail };
  }
  /** What each piece of code gave or threw in a plugin. */
  async function attempt(id, allow, attempts) {
    const start = `const results = [];
      for (const attempt of [${attempts.map((code) => `async () => ${code}`)}]) {
        results.push(await attempt().then((value) => "gave " + value, (error) => error.message));
      }
      ctx.notice(JSON.stringify(results));`;
    assert.equal((await install(id, { allow, start })).error, undefined);
    return JSON.parse(
      await until(async () => (await call("GET", `/api/plugins/${id}`)).body.notice),
    );
  }

  for (const [index, path] of GUARDED.entries()) {
    await t.step(`${path} is refused`, async () => {
      const { error } = await install(`guarded-${index}`, { allow: [`write ${path}`] });
      assert.match(String(error), /A plugin cannot be allowed/);
    });
  }

  await t.step("with no permission, nothing is stored", async () => {
    const results = await attempt("bare", [], [
      `localStorage.setItem("a", "b")`,
      `caches.open("a").then((cache) => cache.put("http://localhost/", new Response("b")))`,
      `Deno.writeTextFile("C:/written", "")`,
    ]);
    assert.deepEqual(results.filter((result) => result.startsWith("gave")), []);
  });

  await t.step("a path may have a small drive letter or forward slashes", async () => {
    for (const name of ["in", "out"]) Deno.mkdirSync(wine.hostPath(`C:\\${name}`));
    Deno.writeTextFileSync(wine.hostPath("C:\\in\\note"), "text");
    const results = await attempt("paths", ["read c:\\in", "write C:/out"], [
      `Deno.readTextFile("C:\\\\in\\\\note")`,
      `Deno.writeTextFile("c:/out/note", "text")`,
      `Deno.writeTextFile("c:/in/note", "")`,
    ]);
    assert.deepEqual(results.slice(0, 2), ["gave text", "gave undefined"]);
    assert.match(results[2], /Requires write/);
  });

  await t.step("a timeout ends a command's children too", async () => {
    const script = `Deno.writeTextFileSync("C:/pid", String(Deno.pid));
      setInterval(() => {}, 1000);`;
    Deno.writeTextFileSync(wine.hostPath("C:\\child.js"), script);
    const argv = ["cmd", "/c", `${DENO_EXE} run -A C:\\child.js`];
    const actions = { hang: { do: [{ type: "command", argv, timeoutMs: 6000 }] } };
    await call("PATCH", "/api/plugins/input-mapper/config", { actions });
    const { body } = await call("POST", "/api/actions/hang");
    assert.match(JSON.stringify(body), /6000 ms|6 s/);
    const pid = Deno.readTextFileSync(wine.hostPath("C:\\pid"));
    await until(async () =>
      (await wine.run([DENO_EXE, "eval", `Deno.kill(${pid}, 0)`])).code !== 0
    );
  });
});

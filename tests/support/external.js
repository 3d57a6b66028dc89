import { PluginFolder } from "../../core/external/folder.ts";
import { ROOT, tempDir } from "./process.js";
import { testService } from "./service.js";
import { until } from "./wait.js";

/** The code blocks of `docs/tasks/plugins.md` in one language. */
export function tutorial(language) {
  const blocks = Deno.readTextFileSync(`${ROOT}docs/tasks/plugins.md`).matchAll(
    /```(\w+)\n(.*?)```/gs,
  );
  return [...blocks].filter((block) => block[1] === language).map((block) => block[2]);
}

/** A plugin's text. `start` is the body of its `start(ctx)`; `top` and `fields` are code too. */
export function pluginText(id, { allow = [], top = "", fields = "", start = "" } = {}) {
  return `${allow.map((permission) => `// @allow ${permission}\n`).join("")}\
import { defineEvent, definePlugin, defineRoute, Problem, z } from "blinkbus";
${top}
export default definePlugin({
  id: "${id}", title: "${id}", description: "A test.", config: z.strictObject({}), ${fields}
  async start(ctx) { ${start} },
});`;
}

/** A `testService` that follows a plugins folder in a data directory. Use it with `await using`. */
export async function externalService({ plugins = [], address } = {}) {
  const held = new AsyncDisposableStack();
  const dataDir = held.use(tempDir()).path;
  const folder = `${dataDir}/plugins`;
  Deno.mkdirSync(folder);
  const service = held.use(await testService({ plugins, dataDir }));
  const watched = held.use(new PluginFolder(service.core, folder, { paths: [dataDir], address }));
  await watched.scan();
  const status = (id) => service.core.host.list().find((plugin) => plugin.id === id);

  /** Saves `<id>.ts`, and gives the plugin's status once it is loaded. */
  async function save(id, text) {
    Deno.writeTextFileSync(
      `${folder}/${id}.ts`,
      typeof text === "string" ? text : pluginText(id, text),
    );
    await watched.scan();
    return status(id);
  }
  return {
    ...service,
    dataDir,
    folder,
    status,
    save,
    /** Saves, approves and enables a plugin, and throws unless it runs. */
    async install(id, text) {
      const { external } = await save(id, text);
      await service.core.host.get(id).approve(external.permissions);
      const { error } = await service.core.host.get(id).setEnabled(true);
      if (error) throw new Error(error);
    },
    /** The payload of the first event of `type`, once there is one. */
    heard: async (type) => (await until(() => service.events.find((e) => e.type === type))).payload,
    [Symbol.asyncDispose]: () => held.disposeAsync(),
  };
}

/** The ids of the live processes that the process `pid` has started. */
export function childrenOf(pid) {
  return [...Deno.readDirSync("/proc")].map(({ name }) => Number(name))
    .filter((other) => statOf(other)?.parent === pid);
}

/** A live process's parent and its CPU time in ticks; undefined once it has ended. */
export function statOf(pid) {
  try {
    const fields = Deno.readTextFileSync(`/proc/${pid}/stat`).split(") ").at(-1).split(" ");
    if (fields[0] !== "Z") return { parent: Number(fields[1]), ticks: Number(fields[11]) };
  } catch { /* It is gone. */ }
}

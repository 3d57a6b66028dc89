import project from "../deno.json" with { type: "json" };

/** The Debian and Windows packages bring their libraries, and a Deno that is not on the PATH. */
export const IS_SELF_CONTAINED: boolean = import.meta.resolve("zod")
  .startsWith(import.meta.resolve("../node_modules/"));

/** The text of a new plugin. */
export function pluginText(id: string): string {
  const title = id[0].toUpperCase() + id.slice(1).replaceAll("-", " ");
  return `// @allow listen user.${id}
import { definePlugin, lightName, z } from "blinkbus";

export default definePlugin({
  id: "${id}",
  title: "${title}",
  description: "Lights up for a while on the event user.${id}.",
  icon: "bulb",
  config: z.strictObject({
    light: lightName.default("scroll").describe("The light to use."),
    seconds: z.number().min(0.1).max(60).default(3).describe("How long it stays lit."),
  }),

  start(ctx) {
    const layer = ctx.lights.claim({ priority: 50 });
    let timer: Disposable | undefined;
    ctx.on("user.${id}", () => {
      layer.set(ctx.config.light, true);
      timer?.[Symbol.dispose]();
      timer = ctx.after(ctx.config.seconds * 1000, () => layer.unset(ctx.config.light));
    });
  },
});
`;
}

/** The text of its test. */
export function testText(id: string): string {
  return `import assert from "node:assert/strict";
import { testPlugin } from "blinkbus/testing";

Deno.test("user.${id} lights the chosen light", async () => {
  const config = { light: "num", seconds: 60 };
  await using plugin = await testPlugin(import.meta.resolve("./${id}.ts"), config);
  assert.equal(plugin.light("virtual/num").on, false);

  plugin.emit("user.${id}");
  await plugin.until(() => plugin.light("virtual/num").on);
  assert.equal(plugin.light("virtual/num").owner, "${id}");
});
`;
}

/** The text of a `deno.json` that shows an editor and `deno test` where this blinkbus is. */
export function configText(): string {
  const imports = {
    "blinkbus": import.meta.resolve("../core/external/guest/mod.ts"),
    "blinkbus/testing": import.meta.resolve("../core/external/testing.ts"),
    ...IS_SELF_CONTAINED ? { "zod": import.meta.resolve("zod") } : {
      "fastest-levenshtein": project.imports["fastest-levenshtein"],
      "zod": project.imports.zod,
    },
  };
  const compilerOptions = { lib: project.compilerOptions.lib };
  const nodeModulesDir = IS_SELF_CONTAINED ? "manual" : "none";
  const config = { imports, compilerOptions, nodeModulesDir, lock: false };
  return `${JSON.stringify(config, null, 2)}\n`;
}

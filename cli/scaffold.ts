/** The templates of the files that `blinkbus new-plugin` writes. @module */

import project from "../deno.json" with { type: "json" };

/**
 * Whether this is the Debian or the Windows package. Those packages contain their npm dependencies,
 * and a copy of Deno that is not on the PATH.
 */
export const IS_SELF_CONTAINED: boolean = import.meta.resolve("zod")
  .startsWith(import.meta.resolve("../node_modules/"));

/** Returns the source of a new plugin. */
export function pluginTemplate(id: string): string {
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
    const claim = ctx.lights.claim({ priority: 50 });
    let timer: Disposable | undefined;
    ctx.on("user.${id}", () => {
      claim.set(ctx.config.light, true);
      timer?.[Symbol.dispose]();
      timer = ctx.after(ctx.config.seconds * 1000, () => claim.unset(ctx.config.light));
    });
  },
});
`;
}

/** Returns the source of the new plugin's test. */
export function testTemplate(id: string): string {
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

/** Returns a `deno.json` with which an editor and `deno test` can find this copy of blinkbus. */
export function denoJsonTemplate(): string {
  const dependencies = IS_SELF_CONTAINED ? { "zod": import.meta.resolve("zod") } : {
    "fastest-levenshtein": project.imports["fastest-levenshtein"],
    "zod": project.imports.zod,
  };
  const imports = {
    "blinkbus": import.meta.resolve("../core/external/guest/mod.ts"),
    "blinkbus/testing": import.meta.resolve("../core/external/testing.ts"),
    ...dependencies,
  };
  const compilerOptions = { lib: project.compilerOptions.lib };
  const nodeModulesDir = IS_SELF_CONTAINED ? "manual" : "none";
  const config = { imports, compilerOptions, nodeModulesDir, lock: false };
  return `${JSON.stringify(config, null, 2)}\n`;
}

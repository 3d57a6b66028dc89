/** Bundles the dashboard and the plugins' panels into one script with `deno bundle`. @module */

import { basename, dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import project from "../deno.json" with { type: "json" };

/** The directory in which blinkbus is installed or checked out. */
export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** Writes the script to `output`, atomically. `panels` are the paths of the `panel.tsx` files. */
export async function bundleDashboard(panels: string[], output: string): Promise<void> {
  const workDir = await Deno.makeTempDir({ dir: dirname(output) });
  try {
    await Deno.writeTextFile(join(workDir, "entry.js"), entryModule(panels));
    await Deno.writeTextFile(join(workDir, "imports.json"), JSON.stringify(importMap()));
    const { success, stderr } = await new Deno.Command(Deno.execPath(), {
      args: [
        ...["bundle", "--quiet", "--minify", "--platform=browser", "--import-map=imports.json"],
        ...["--config", join(ROOT, "deno.json"), "--output", "app.js", "entry.js"],
      ],
      cwd: workDir,
      env: { NO_COLOR: "1" },
    }).output();
    if (!success) throw new Error(new TextDecoder().decode(stderr).trim());
    await Deno.rename(join(workDir, "app.js"), output);
  } finally {
    await Deno.remove(workDir, { recursive: true });
  }
}

/** Returns the source of a module that imports each panel and mounts the dashboard with them. */
function entryModule(panels: string[]): string {
  const specifierOf = (path: string): string => JSON.stringify(pathToFileURL(path).href);
  const pluginIdOf = (panel: string): string => JSON.stringify(basename(dirname(panel)));
  const panelsById = panels.map((panel, index) => `${pluginIdOf(panel)}: panel${index}`);
  return [
    `import { mount } from ${specifierOf(join(ROOT, "web/dashboard/app.tsx"))};`,
    ...panels.map((panel, index) => `import panel${index} from ${specifierOf(panel)};`),
    `mount({ ${panelsById.join(", ")} });`,
  ].join("\n");
}

/** Returns the project's import map, with `core/mod.ts` replaced by its subset for browsers. */
function importMap(): { imports: Record<string, string> } {
  const imports: Record<string, string> = {};
  for (const [name, specifier] of Object.entries(project.imports)) {
    imports[name] = specifier;
    // Unlike `deno.json`, a plain import map needs a second entry for paths such as `preact/hooks`.
    imports[`${name}/`] = `${specifier.replace("npm:", "npm:/")}/`;
  }
  const urlOf = (path: string): string => pathToFileURL(join(ROOT, path)).href;
  imports[urlOf("core/mod.ts")] = urlOf("core/portable.ts");
  return { imports };
}

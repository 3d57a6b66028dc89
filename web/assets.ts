import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { exists } from "../core/util/files.ts";
import { messageOf, Problem } from "../core/util/problem.ts";
import project from "../deno.json" with { type: "json" };

const ROOT = fileURLToPath(new URL("..", import.meta.url));
/** The Debian and Windows packages bring the dashboard, and not its source. */
const PREBUILT = exists(join(ROOT, "dashboard/app.js"));
/** Builds of other versions or checkouts are cleared away once they are this old. */
const KEEP_BUILDS_MS = 24 * 3_600_000;

let building: Promise<unknown> = Promise.resolve();

/** The dashboard's styles, followed by each panel's. */
export async function dashboardStyles(): Promise<string> {
  if (PREBUILT) return await Deno.readTextFile(join(ROOT, "dashboard/app.css"));
  const files = await sources(["core/panel", "web/dashboard", "plugins"], /\.css$/);
  return (await Promise.all(files.map((file) => Deno.readTextFile(file)))).join("\n");
}

/**
 * The dashboard and every `plugins/<id>/panel.tsx` as one script, bundled if the sources have
 * changed. It is kept in the user's cache directory, or in `fallbackDir` if that is not writable.
 */
export function dashboardScript(fallbackDir?: string): Promise<string> {
  if (PREBUILT) return Deno.readTextFile(join(ROOT, "dashboard/app.js"));
  const script = building.then(async () => {
    const files = await sources(["core", "web/dashboard", "plugins"], /\.tsx?$/);
    const directory = await cacheDirectory(fallbackDir);
    const path = join(directory, `${await fingerprint([...files, join(ROOT, "deno.json")])}.js`);
    return await Deno.readTextFile(path).catch(async () => {
      await clearOldBuilds(directory);
      await bundle(
        files.filter((file) => /[\\/]plugins[\\/][^\\/]+[\\/]panel\.tsx$/.test(file)),
        path,
      );
      return await Deno.readTextFile(path);
    });
  }).catch((error) => {
    throw new Problem(503, `Cannot build the dashboard: ${messageOf(error)}`);
  });
  building = script.then(() => {}, () => {});
  return script;
}

async function sources(folders: string[], pattern: RegExp): Promise<string[]> {
  const found: string[] = [];
  for (const folder of folders) {
    const entries = await Array.fromAsync(Deno.readDir(join(ROOT, folder)));
    for (const { name, isDirectory } of entries.sort((a, b) => a.name < b.name ? -1 : 1)) {
      if (isDirectory) found.push(...await sources([join(folder, name)], pattern));
      else if (pattern.test(name)) found.push(join(ROOT, folder, name));
    }
  }
  return found;
}

/** Goes by content, as package managers give every file the same date. */
async function fingerprint(files: string[]): Promise<string> {
  const parts: BlobPart[] = [];
  for (const file of files) parts.push(file, await Deno.readFile(file));
  const digest = await crypto.subtle.digest("SHA-256", await new Blob(parts).bytes());
  return new Uint8Array(digest, 0, 12).toHex();
}

async function cacheDirectory(fallbackDir: string | undefined): Promise<string> {
  const home = Deno.env.get("HOME");
  const cache = Deno.env.get("XDG_CACHE_HOME") || home && join(home, ".cache");
  let failure: unknown = new Error("neither XDG_CACHE_HOME nor HOME is set");
  for (const parent of [cache && join(cache, "blinkbus"), fallbackDir]) {
    if (!parent) continue;
    try {
      await Deno.mkdir(join(parent, "dashboard"), { recursive: true });
      return join(parent, "dashboard");
    } catch (error) {
      failure = error;
    }
  }
  throw failure;
}

async function clearOldBuilds(directory: string): Promise<void> {
  for await (const { name } of Deno.readDir(directory)) {
    const path = join(directory, name);
    // Another service may be clearing the same directory.
    await Deno.stat(path).then(async ({ mtime }) => {
      if (Date.now() - Number(mtime) > KEEP_BUILDS_MS) await Deno.remove(path, { recursive: true });
    }).catch(() => {});
  }
}

async function bundle(panels: string[], output: string): Promise<void> {
  const work = await Deno.makeTempDir({ dir: join(output, "..") });
  const url = (path: string): string => JSON.stringify(pathToFileURL(path).href);
  const id = (panel: string): string => JSON.stringify(panel.split(/[\\/]/).at(-2));
  try {
    await Deno.writeTextFile(
      join(work, "entry.js"),
      `import { mount } from ${url(join(ROOT, "web/dashboard/app.tsx"))};
       ${panels.map((panel, index) => `import panel${index} from ${url(panel)};`).join("\n")}
       mount({ ${panels.map((panel, index) => `${id(panel)}: panel${index}`).join(", ")} });`,
    );
    const href = (path: string): string => pathToFileURL(join(ROOT, path)).href;
    const packages = Object.entries(project.imports)
      .flatMap(([name, spec]) => [[name, spec], [`${name}/`, `${spec.replace("npm:", "npm:/")}/`]]);
    const imports = {
      ...Object.fromEntries(packages),
      [href("core/mod.ts")]: href("core/portable.ts"),
    };
    await Deno.writeTextFile(join(work, "imports.json"), JSON.stringify({ imports }));
    const { success, stderr } = await new Deno.Command(Deno.execPath(), {
      args: [
        ...["bundle", "--quiet", "--minify", "--platform=browser", "--import-map=imports.json"],
        ...["--config", join(ROOT, "deno.json"), "--output", "app.js", "entry.js"],
      ],
      cwd: work,
      env: { NO_COLOR: "1" },
    }).output();
    if (!success) throw new Error(new TextDecoder().decode(stderr).trim());
    await Deno.rename(join(work, "app.js"), output);
  } finally {
    await Deno.remove(work, { recursive: true });
  }
}

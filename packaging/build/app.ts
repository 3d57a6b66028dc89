import { cpSync, globSync } from "node:fs";
import { join } from "node:path";
import manifest from "../../package.json" with { type: "json" };
import { dashboardScript, dashboardStyles } from "../../web/assets.ts";
import { bundle } from "./bundle.ts";
import { copy, read, run, SOURCE, write } from "./tools.ts";

/** For each system, its package of Deno and its build of HIDAPI. */
export const SYSTEMS = {
  amd64: { deno: "linux-x64-glibc", hid: "HID_hidraw-linux-x64" },
  arm64: { deno: "linux-arm64-glibc", hid: "HID_hidraw-linux-arm64" },
  windows: { deno: "win32-x64", hid: "HID-win32-x64" },
};

/** The files of the packages that no bundle can hold: the sandbox's, and the native module's. */
const LOOSE_FILES = [
  "zod/{package.json,index.js,index.d.*ts}",
  "zod/v4/{core,classic,locales}/*.{js,d.ts,d.cts}",
  "fastest-levenshtein/{package.json,mod.js,mod.d.ts,esm/mod.js}",
  "node-hid/{package.json,*.js}",
  "pkg-prebuilds/{package.json,bindings.js,lib/prebuild.js}",
];

const DENO_VERSION = manifest.optionalDependencies.deno;

/** What the systems' packages are made of. */
export interface App {
  /** The licences of all that is not our own. */
  notices: string;
  /** Writes a whole installation but for its launcher, which needs no network or cache. */
  installTo(folder: string, system: keyof typeof SYSTEMS): Promise<void>;
}

/** Builds what is the same on every system, in the empty folder `work`. */
export async function buildApp(work: string): Promise<App> {
  const [stage, app] = [join(work, "source"), join(work, "app")];
  const modules = join(stage, "node_modules");
  copy(SOURCE, stage, "{cli,client,core,plugins,web}", "deno.{json,lock}");
  const flat = ["--node-modules-dir=manual", "--node-modules-linker=hoisted"];
  await run(stage, Deno.execPath(), "install", "--frozen", ...flat);
  await bundle(stage, app);
  write(join(app, "dashboard/app.js"), await dashboardScript(work));
  write(join(app, "dashboard/app.css"), await dashboardStyles());
  copy(SOURCE, app, "core/**/*.ts", "deno.json");
  copy(modules, join(app, "node_modules"), ...LOOSE_FILES);

  const deno = await fetchPackage(work, "deno");
  const packages = globSync("**/package.json", { cwd: modules })
    .filter((path) => /^(.*\/node_modules\/)?(@[^/]+\/)?[^/]+\/package\.json$/.test(path))
    .map((path) => join(modules, path, ".."));
  return {
    notices: [deno, ...packages.sort()].map(noticeOf).join("\n"),
    async installTo(folder, system): Promise<void> {
      const { deno, hid } = SYSTEMS[system];
      cpSync(app, folder, { recursive: true });
      copy(modules, join(folder, "node_modules"), `node-hid/prebuilds/${hid}`);
      copy(await fetchPackage(work, `@deno/${deno}`), folder, "deno{,.exe}");
    },
  };
}

/** Unpacks one of Deno's npm packages below `work`, and gives its folder. */
async function fetchPackage(work: string, name: string): Promise<string> {
  const cwd = Deno.makeTempDirSync({ dir: work });
  const tarball = await run(cwd, "npm", "pack", "--prefer-offline", `${name}@${DENO_VERSION}`);
  await run(cwd, "tar", "-xzf", tarball);
  return join(cwd, "package");
}

function noticeOf(folder: string): string {
  const { name, version } = JSON.parse(read(folder, "package.json"));
  // HIDAPI, inside node-hid, offers a choice of licences.
  const files = globSync(["{LICEN[CS]E,[Ll]icen[cs]e}*", "hidapi/LICENSE-bsd.txt"], {
    cwd: folder,
  });
  if (files.length === 0) throw new Error(`The package ${name} has no licence file to pass on.`);
  const texts = files.map((file) => `${file}:\n${read(folder, file).replaceAll("\r", "").trim()}`);
  return `${"-".repeat(79)}\n${name} ${version}\n\n${texts.join("\n\n")}\n`;
}

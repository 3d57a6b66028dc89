import { cpSync, globSync } from "node:fs";
import { join } from "node:path";
import manifest from "../../package.json" with { type: "json" };
import { dashboardScript, dashboardStyles } from "../../web/assets.ts";
import { bundle } from "./bundle.ts";
import { copy, read, REPO_ROOT, run, write } from "./tools.ts";

/** For each platform, the names of Deno's npm package and of node-hid's prebuilt library. */
export const PLATFORMS = {
  amd64: { deno: "linux-x64-glibc", hid: "HID_hidraw-linux-x64" },
  arm64: { deno: "linux-arm64-glibc", hid: "HID_hidraw-linux-arm64" },
  windows: { deno: "win32-x64", hid: "HID-win32-x64" },
};

/** These npm files cannot be bundled, because the sandbox or the native HID module loads them. */
const UNBUNDLED_FILES = [
  "zod/{package.json,index.js,index.d.*ts}",
  "zod/v4/{core,classic,locales}/*.{js,d.ts,d.cts}",
  "fastest-levenshtein/{package.json,mod.js,mod.d.ts,esm/mod.js}",
  "node-hid/{package.json,*.js}",
  "pkg-prebuilds/{package.json,bindings.js,lib/prebuild.js}",
];

const DENO_VERSION = manifest.optionalDependencies.deno;

/** The built application, which the Debian and Windows packages share. */
export interface App {
  /** The licence texts of Deno and of all npm dependencies. */
  notices: string;
  /** Writes everything except the launcher to `folder`. The result needs no network or cache. */
  installTo(folder: string, platform: keyof typeof PLATFORMS): Promise<void>;
}

/** Builds the parts that are the same on every platform, in the empty folder `work`. */
export async function buildApp(work: string): Promise<App> {
  const sourceCopy = join(work, "source");
  const app = join(work, "app");
  const modules = join(sourceCopy, "node_modules");
  copy(REPO_ROOT, sourceCopy, "{cli,client,core,plugins,web}", "deno.{json,lock}");
  const hoistingFlags = ["--node-modules-dir=manual", "--node-modules-linker=hoisted"];
  await run(sourceCopy, Deno.execPath(), "install", "--frozen", ...hoistingFlags);
  await bundle(sourceCopy, app);
  write(join(app, "dashboard/app.js"), await dashboardScript(work));
  write(join(app, "dashboard/app.css"), await dashboardStyles());
  copy(REPO_ROOT, app, "core/**/*.ts", "deno.json");
  copy(modules, join(app, "node_modules"), ...UNBUNDLED_FILES);

  const deno = await fetchDenoPackage(work, "deno");
  // The filter keeps each package's own package.json, and drops those in its subfolders.
  const packages = globSync("**/package.json", { cwd: modules })
    .filter((path) => /^(.*\/node_modules\/)?(@[^/]+\/)?[^/]+\/package\.json$/.test(path))
    .map((path) => join(modules, path, ".."));
  return {
    notices: [deno, ...packages.sort()].map(readLicenceNotice).join("\n"),
    async installTo(folder, platform): Promise<void> {
      const { deno, hid } = PLATFORMS[platform];
      cpSync(app, folder, { recursive: true });
      copy(modules, join(folder, "node_modules"), `node-hid/prebuilds/${hid}`);
      copy(await fetchDenoPackage(work, `@deno/${deno}`), folder, "deno{,.exe}");
    },
  };
}

/** Downloads one of Deno's npm packages, unpacks it inside `work`, and returns its folder. */
async function fetchDenoPackage(work: string, name: string): Promise<string> {
  const cwd = Deno.makeTempDirSync({ dir: work });
  const tarball = await run(cwd, "npm", "pack", "--prefer-offline", `${name}@${DENO_VERSION}`);
  await run(cwd, "tar", "-xzf", tarball);
  return join(cwd, "package");
}

/** Returns the name, version and licence texts of the npm package in `folder`. */
function readLicenceNotice(folder: string): string {
  const { name, version } = JSON.parse(read(folder, "package.json"));
  // node-hid contains HIDAPI, which offers a choice of licences. blinkbus uses the BSD licence.
  const files = globSync(["{LICEN[CS]E,[Ll]icen[cs]e}*", "hidapi/LICENSE-bsd.txt"], {
    cwd: folder,
  });
  if (files.length === 0) throw new Error(`The package ${name} has no licence file to pass on.`);
  const texts = files.map((file) => `${file}:\n${read(folder, file).replaceAll("\r", "").trim()}`);
  return `${"-".repeat(79)}\n${name} ${version}\n\n${texts.join("\n\n")}\n`;
}

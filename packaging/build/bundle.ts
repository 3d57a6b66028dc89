import { existsSync, globSync } from "node:fs";
import { dirname, join } from "node:path";
import { Problem } from "../../core/util/problem.ts";
import { read, run, write } from "./tools.ts";

/**
 * The bundle is placed in `node_modules` because Deno does not analyse the scripts there. That
 * saves up to 50 MB of memory when the cache is empty.
 */
const BUNDLE_FOLDER = "node_modules/blinkbus-bundle";
/** The sandbox is not bundled, so that plugins get all of zod and editors can find the types. */
const SANDBOX_FOLDER = "core/external/guest/";

/**
 * Bundles the source in `sourceCopy` into `installDir`, and modifies `sourceCopy` to do so.
 *
 * Bundling moves code into other files, so each use of `import.meta` is rewritten first:
 *
 * - A module that is named by `import.meta.resolve("./x.ts")`, such as a worker, becomes a separate
 *   entry point, and the call then resolves to its bundle.
 * - `import.meta.url`, and any other resolved path, keep pointing to where the source file would be
 *   in `installDir`.
 */
export async function bundle(sourceCopy: string, installDir: string): Promise<void> {
  const output = join(installDir, BUNDLE_FOLDER);
  const entryPoints = new Set<string>();
  /** Adds an entry point that re-exports the module at `path`, and returns its file name. */
  const addEntryPoint = (path: string): string => {
    const name = path.replaceAll("/", "-").replace(/ts$/, "js");
    const hasDefaultExport = /^export default /m.test(read(sourceCopy, path));
    const clauses = hasDefaultExport ? ["*", "{ default }"] : ["*"];
    const lines = clauses.map((clause) => `export ${clause} from "./${path}";`);
    write(join(sourceCopy, name), lines.join("\n"));
    entryPoints.add(name);
    return name;
  };
  addEntryPoint("cli/main.ts");

  for (const file of globSync("{cli,client,core,plugins,web}/**/*.ts", { cwd: sourceCopy })) {
    const text = read(sourceCopy, file);
    const unsupported = /import\.meta\.(?!url|resolve\(["`])\w+/.exec(text)?.[0];
    if (unsupported) throw new Problem(500, `Cannot bundle the ${unsupported} in ${file}.`);
    const relocated = text.replaceAll("import.meta.url", `import.meta.resolve("../../${file}")`)
      .replace(/import\.meta\.resolve\("(\.\.?\/[^"]+)"\)/g, (call, relative) => {
        const path = join(dirname(file), relative);
        if (relative === `../../${file}` || !existsSync(join(sourceCopy, path))) return call;
        const isEntry = path.endsWith(".ts") && !path.startsWith(SANDBOX_FOLDER);
        return `import.meta.resolve("${isEntry ? `./${addEntryPoint(path)}` : `../../${path}`}")`;
      });
    // Using `z.core` as a value defeats tree shaking. The bundle would contain all of zod,
    // including its messages in fifty languages.
    const rewritten = relocated.replaceAll("z.core.", "zodCore.");
    const header = rewritten === relocated ? "" : 'import * as zodCore from "zod/v4/core";\n';
    write(join(sourceCopy, file), header + rewritten);
  }
  await run(
    sourceCopy,
    Deno.execPath(),
    ...["bundle", "--minify", "--code-splitting", "--node-modules-dir=manual", "--outdir", output],
    ...["--external=node-hid", ...entryPoints],
  );
  write(join(output, "package.json"), '{ "type": "module" }\n');
  for (const file of globSync(join(output, "*.js"))) {
    write(file, requireLazily(read(file)));
  }
}

/**
 * Makes the bundler's `require` load `node:module` only when it is called. Every chunk imports
 * `require` but few call it, and loading that module costs 6 MB of memory.
 */
function requireLazily(code: string): string {
  return code.replace(
    /import\{createRequire as (\w+)\} ?from ?"node:module";/,
    'var $1=url=>id=>process.getBuiltinModule("node:module").createRequire(url)(id);',
  );
}

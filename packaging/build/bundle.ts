import { existsSync, globSync } from "node:fs";
import { dirname, join } from "node:path";
import { Problem } from "../../core/util/problem.ts";
import { read, run, write } from "./tools.ts";

/** Deno parses and analyses no script in `node_modules`, which saves up to 50 MB on a cold cache. */
const BUNDLE = "node_modules/blinkbus-bundle";
/** The sandbox runs from source: it gives plugins all of zod, and their editors the types. */
const SANDBOX = "core/external/guest/";

/**
 * Bundles the copy of the source in `stage`, which it changes, into the installation `home`.
 * Whatever the source names with `import.meta.resolve("./x.ts")`, such as a
 * worker, becomes an entry point; `import.meta.url` stays the place of the source file.
 */
export async function bundle(stage: string, home: string): Promise<void> {
  const output = join(home, BUNDLE);
  const entries = new Set<string>();
  const entryOf = (path: string): string => {
    const name = path.replaceAll("/", "-").replace(/ts$/, "js");
    const exports = ["*", .../^export default /m.test(read(stage, path)) ? ["{ default }"] : []];
    write(join(stage, name), exports.map((what) => `export ${what} from "./${path}";`).join("\n"));
    entries.add(name);
    return name;
  };
  entryOf("cli/main.ts");

  for (const file of globSync("{cli,client,core,plugins,web}/**/*.ts", { cwd: stage })) {
    const text = read(stage, file);
    const unknown = /import\.meta\.(?!url|resolve\(["`])\w+/.exec(text)?.[0];
    if (unknown) throw new Problem(500, `Cannot bundle the ${unknown} in ${file}.`);
    const moved = text.replaceAll("import.meta.url", `import.meta.resolve("../../${file}")`)
      .replace(/import\.meta\.resolve\("(\.\.?\/[^"]+)"\)/g, (call, relative) => {
        const path = join(dirname(file), relative);
        if (relative === `../../${file}` || !existsSync(join(stage, path))) return call;
        const isEntry = path.endsWith(".ts") && !path.startsWith(SANDBOX);
        return `import.meta.resolve("${isEntry ? `./${entryOf(path)}` : `../../${path}`}")`;
      });
    // Used as a value, `z.core` would bring all of zod, with its messages in fifty languages.
    const shaken = moved.replaceAll("z.core.", "zodCore.");
    const header = shaken === moved ? "" : 'import * as zodCore from "zod/v4/core";\n';
    write(join(stage, file), header + shaken);
  }
  await run(
    stage,
    Deno.execPath(),
    ...["bundle", "--minify", "--code-splitting", "--node-modules-dir=manual", "--outdir", output],
    ...["--external=node-hid", ...entries],
  );
  write(join(output, "package.json"), '{ "type": "module" }\n');
  for (const file of globSync(join(output, "*.js"))) {
    write(file, requireLazily(read(file)));
  }
}

/** Every chunk imports the bundler's `require`, which costs 6 MB, though few of them call it. */
function requireLazily(code: string): string {
  return code.replace(
    /import\{createRequire as (\w+)\} ?from ?"node:module";/,
    'var $1=url=>id=>process.getBuiltinModule("node:module").createRequire(url)(id);',
  );
}

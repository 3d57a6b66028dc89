import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "./support/process.js";

/** The folders that each folder may import from, besides itself. */
const ALLOWED = {
  core: [],
  client: ["core"],
  plugins: ["core"],
  web: ["core"],
  cli: ["core", "plugins", "web"],
};

const ENTRY_POINTS = ["core/mod.ts", "core/panel/mod.ts"];

/** The source files that each source file imports, be it for types or on demand. */
const GRAPH = new Map(
  Object.keys(ALLOWED)
    .flatMap((folder) =>
      readdirSync(join(ROOT, folder), { recursive: true }).map((file) => join(folder, file))
    )
    .filter((file) => /\.tsx?$/.test(file))
    .map((file) => {
      const code = Deno.readTextFileSync(join(ROOT, file)).replace(/^ *\*.*/gm, "");
      const imports = code.matchAll(/(?:from|import\(?) ?"(\.[^"]+\.tsx?)"/g);
      return [file, Array.from(imports, ([, specifier]) => join(dirname(file), specifier))];
    }),
);
const EDGES = [...GRAPH].flatMap(([file, imports]) => imports.map((target) => [file, target]));

Deno.test("imports run one way, and no plugin imports another", () => {
  assert.ok(EDGES.length > 300);
  const astray = EDGES.filter(([file, target]) => {
    const [[folder, plugin], [top, second]] = [file, target].map((path) => path.split("/"));
    if (top !== folder) return !ALLOWED[folder].includes(top);
    return folder === "plugins" && plugin !== "mod.ts" && plugin !== second;
  });
  assert.deepEqual(astray, []);
});

Deno.test("plugins use the core through its two entry points", () => {
  const deep = EDGES.filter(([file, target]) =>
    file.startsWith("plugins/") && target.startsWith("core/") && !ENTRY_POINTS.includes(target)
  );
  assert.deepEqual(deep, []);
});

Deno.test("no files import each other in a circle", () => {
  const cleared = new Set();
  const visit = (file, trail) => {
    assert.ok(!trail.includes(file), [...trail.slice(trail.indexOf(file)), file].join(" → "));
    if (cleared.has(file)) return;
    for (const target of GRAPH.get(file) ?? []) visit(target, [...trail, file]);
    cleared.add(file);
  };
  for (const file of GRAPH.keys()) visit(file, []);
});

Deno.test("no plugin names another's id", () => {
  const ids = readdirSync(join(ROOT, "plugins")).filter((name) => name !== "mod.ts");
  const named = [...GRAPH.keys()].filter((file) => /^plugins\/.*\//.test(file)).flatMap((file) => {
    const code = Deno.readTextFileSync(join(ROOT, file)).replace(/role(:| ===) "\w+"/g, "");
    return ids.filter((id) => !file.startsWith(`plugins/${id}/`))
      .filter((id) => new RegExp(`(["\`]|plugins/)${id}["\`/.:]`).test(code))
      .map((id) => `${file}: ${id}`);
  });
  assert.deepEqual(named, []);
});

Deno.test("the dashboard needs no method of Map that only the newest browsers have", async () => {
  const { dashboardScript } = await import("../web/assets.ts");
  assert.doesNotMatch(await dashboardScript(), /\.getOrInsert\w*\(/);
});

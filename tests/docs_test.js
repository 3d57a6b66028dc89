import assert from "node:assert/strict";
import { existsSync, globSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "./support/process.js";

const read = (file) => Deno.readTextFileSync(join(ROOT, file));
const withoutCode = (page) => read(page).replace(/^ *```.*?^ *```/gms, "");

const PAGES = globSync(["README.md", "docs/**/*.md"], { cwd: ROOT });
const SOURCES = globSync(
  ["{cli,client,core,plugins,web}/**/*.{ts,tsx}", "packaging/**/*.{ts,service,rules,sh}"],
  { cwd: ROOT },
);

/** The anchors that GitHub gives to a page's headings. */
function anchorsOf(page) {
  return Array.from(
    withoutCode(page).matchAll(/^#+ (.*)/gm),
    ([, heading]) => heading.toLowerCase().replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-"),
  );
}

/** The links of a page to other files of the project, as paths from its root. */
function linksOf(page) {
  return Array.from(withoutCode(page).matchAll(/(?:\]\(|src=")([^)"]+)/g), ([, link]) => link)
    .filter((link) => !/^https?:/.test(link))
    .map((link) => link.startsWith("#") ? page + link : join(dirname(page), link));
}

function isBroken(link) {
  const [file, anchor] = link.split("#");
  return !existsSync(join(ROOT, file)) || anchor !== undefined && !anchorsOf(file).includes(anchor);
}

/** Each broken one of the references that `find` returns for `files`, with its file. */
function brokenIn(files, find) {
  const references = files.flatMap((file) => find(file).map((link) => ({ file, link })));
  assert.ok(references.length > 0);
  return references.filter(({ link }) => isBroken(link));
}

Deno.test("every link in the manual leads to a file and a heading", () => {
  assert.deepEqual(brokenIn(PAGES, linksOf), []);
});

Deno.test("every page that a message or comment names exists", () => {
  const pagesNamed = (file) => read(file).match(/\bdocs\/[\w/-]+\.md(#[\w-]+)?/g) ?? [];
  assert.deepEqual(brokenIn(SOURCES, pagesNamed), []);
});

Deno.test("every source file that the manual names exists", () => {
  const path = /(?<=`)(cli|client|core|packaging|plugins|tests|web)\/[\w/.-]+(\.[a-z]+|\/)(?=`)/g;
  assert.deepEqual(brokenIn(PAGES, (page) => withoutCode(page).match(path) ?? []), []);
});

Deno.test("every page can be reached from the README", () => {
  const reached = new Set(["README.md"]);
  for (const page of reached) {
    const files = linksOf(page).map((link) => link.split("#")[0]);
    for (const file of files) if (PAGES.includes(file)) reached.add(file);
  }
  assert.deepEqual(PAGES.filter((page) => !reached.has(page)), []);
});

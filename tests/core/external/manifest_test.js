import assert from "node:assert/strict";
import { homedir } from "node:os";
import * as fc from "fast-check";
import { readLines } from "../../../core/external/lines.ts";
import { parseManifest, requirePermission } from "../../../core/external/manifest.ts";
import { permissionFlags } from "../../../core/external/permission_flags.ts";
import { Problem } from "../../../core/util/problem.ts";
import { ROOT, tempDir } from "../../support/process.js";

Deno.test("a manifest is the @allow lines, however they are spaced and ended", () => {
  const source = "// @allow listen key.*\r\n  //@allow\tread  /my files/a \r// @author me\n" +
    'const text = "// @allow net example.com";\n// @allow listen key.*';
  assert.deepEqual(parseManifest(source), ["listen key.*", "read /my files/a"]);
});

Deno.test("a bad @allow line is named, with its fix", () => {
  const refusals = {
    "lisen key.down": /Did you mean "listen"/,
    "constructor x": /Use listen, emit, action, net, read, write/,
    "listen": /expected an event type/,
    "listen key.down key.up": /expected an event type/,
    "emit *": /name the types/,
    "net https://example.com": /no scheme or path/,
    "net a.example,b.example": /no scheme or path/,
    "net unix:/tmp/socket": /no scheme or path/,
    "net 2130706433": /usual form/,
    "net example.com:99999": /usual form/,
    "read notes": /starts with "\/"/,
    "read /a,/b": /no comma/,
    "write /a/../b": /without "\.\."/,
    "read /a\u202eb": /expected a path/,
  };
  for (const [line, refusal] of Object.entries(refusals)) {
    assert.throws(() => parseManifest(`\n// @allow ${line}`), /on line 2/, line);
    assert.throws(() => parseManifest(`// @allow ${line}`), refusal, line);
  }
  const many = Array.from({ length: 51 }, (_, n) => `// @allow listen user.${n}`).join("\n");
  assert.throws(() => parseManifest(many), /over 50/);
});

Deno.test("any text is refused, or gives a manifest that reads back the same", async () => {
  const kind = fc.constantFrom("listen ", "emit ", "action ", "net ", "read /", "write ~/", "");
  await fc.assert(
    fc.property(kind, fc.string(), (kind, rest) => {
      let permissions;
      try {
        permissions = parseManifest(`// @allow ${kind}${rest}`);
      } catch (error) {
        return assert.ok(error instanceof Problem);
      }
      assert.ok(!permissions[0].includes(","));
      assert.deepEqual(parseManifest(`// @allow ${permissions[0]}`), permissions);
    }),
    { seed: 6, numRuns: 1000 },
  );
});

Deno.test("a plugin has its own names and what its manifest covers", () => {
  const grant = { id: "a", permissions: ["listen key.*", "emit user.x"] };
  for (const name of ["a.b", "a.*", "key.up", "key.*"]) requirePermission(grant, "listen", name);
  for (const name of ["*", "ab.c", "user.x"]) {
    assert.throws(() => requirePermission(grant, "listen", name), /@allow listen/);
  }
  assert.throws(() => requirePermission(grant, "emit", "key.up"), /"\/\/ @allow emit key.up"/);
  assert.throws(() => requirePermission(grant, "action", "a.toggle"), /@allow action/);
});

Deno.test("paths and hosts that would expose the service or the system are refused", async () => {
  using directory = tempDir();
  const { path } = directory;
  for (const name of ["data", "data-2", "links/deep"]) {
    Deno.mkdirSync(`${path}/${name}`, { recursive: true });
  }
  Deno.symlinkSync(`${path}/data`, `${path}/alias`);
  Deno.symlinkSync(`${path}/data`, `${path}/links/deep/up`);
  Deno.symlinkSync(`${path}/data/new`, `${path}/dangling`);
  const offLimits = { paths: [`${path}/data`], address: { hostname: "127.0.0.1", port: 8420 } };
  const inside = ["", "/data", "/data/token", "/alias", "/alias/new", "/links", "/dangling"];
  const paths = [...inside.map((name) => path + name), "/", "/dev/input", "/proc", "/sys", "/etc"];
  for (const target of [...paths, "~/", "~/.ssh", homedir(), `${ROOT}core`, Deno.execPath()]) {
    for (const kind of ["read", "write"]) {
      await assert.rejects(permissionFlags([`${kind} ${target}`], offLimits), /cannot be/, target);
    }
  }
  for (const host of ["localhost", "127.0.0.1", "127.0.0.1:8420", "[::1]:8420", "0.0.0.0"]) {
    await assert.rejects(permissionFlags([`net ${host}`], offLimits), /own API/, host);
  }
  const flags = await permissionFlags([`read ${path}/data-2`, "net 127.0.0.1:3000"], offLimits);
  assert.deepEqual(
    flags.filter((flag) => flag.startsWith("--allow")),
    ["--allow-net=127.0.0.1:3000", `--allow-read=${path}/data-2`],
  );
});

Deno.test("lines come out whole wherever the bytes are cut, up to a limit", async () => {
  const line = fc.string({ unit: "grapheme" }).filter((text) => !/[\n\ufeff]/.test(text));
  await fc.assert(
    fc.asyncProperty(fc.array(line), fc.integer({ min: 1, max: 9 }), async (lines, size) => {
      const bytes = new TextEncoder().encode(lines.map((text) => `${text}\n`).join(""));
      const chunks = [];
      for (let at = 0; at < bytes.length; at += size) chunks.push(bytes.subarray(at, at + size));
      assert.deepEqual(await Array.fromAsync(readLines(ReadableStream.from(chunks))), lines);
    }),
    { seed: 6 },
  );
  await assert.rejects(
    Array.fromAsync(readLines(new Blob(["ab\nabcd"]).stream(), 3)),
    /limit of 3/,
  );
});

Deno.test("a drive may be written in either case, with either slash", () => {
  for (const path of ["c:\\x", "C:/x", "C:\\x", "~\\x"]) {
    assert.deepEqual(parseManifest(`// @allow read ${path}`), [`read ${path}`]);
  }
  assert.throws(() => parseManifest("// @allow read C:x"), /or a drive/);
});

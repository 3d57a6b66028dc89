import { join } from "node:path";
import { ALLOW, FILES, PACKAGED_ALLOW, packagedPath } from "../../cli/setup/files.ts";
import { VERSION } from "../../core/version.ts";
import type { App } from "./app.ts";
import { COMPLETIONS, MAN_PAGE } from "./manual.ts";
import { copy, read, run, SOURCE, write } from "./tools.ts";

const DEBIAN = join(SOURCE, "packaging/debian");

/** Builds the Debian package in the empty folder `root`, and gives its path in `output`. */
export async function buildDeb(
  app: App,
  architecture: "amd64" | "arm64",
  root: string,
  output: string,
): Promise<string> {
  const home = join(root, "usr/lib/blinkbus");
  await app.installTo(home, architecture);
  copy(SOURCE, home, "bin/blinkbus", "packaging/{install.sh,blinkbus-desktop.service}");
  Deno.mkdirSync(join(root, "usr/bin"));
  Deno.symlinkSync("../lib/blinkbus/bin/blinkbus", join(root, "usr/bin/blinkbus"));
  for (const [name, path] of FILES) {
    const text = read(SOURCE, "packaging", name).replaceAll(ALLOW, PACKAGED_ALLOW)
      .replace("/usr/bin/env blinkbus", "/usr/bin/blinkbus");
    write(join(root, packagedPath(path)), text, path === ALLOW ? 0o755 : 0o644);
  }

  const control = read(DEBIAN, "control");
  const maintainer = /^Maintainer: (.*)/m.exec(control)![1];
  const shared = {
    ...COMPLETIONS,
    "man/man1/blinkbus.1": MAN_PAGE,
    "lintian/overrides/blinkbus": read(DEBIAN, "lintian-overrides"),
    "doc/blinkbus/copyright": `${read(DEBIAN, "copyright")}\n${app.notices}`,
    "doc/blinkbus/changelog": `blinkbus (${VERSION}) stable; urgency=medium\n\n` +
      `  * Version ${VERSION}.\n\n -- ${maintainer}  ${
        new Date().toUTCString().replace("GMT", "+0000")
      }\n`,
  };
  const share = join(root, "usr/share");
  for (const [path, text] of Object.entries(shared)) write(join(share, path), text);
  copy(SOURCE, join(share, "doc/blinkbus"), "README.md", "docs");
  await run(share, "gzip", "-9n", "man/man1/blinkbus.1", "doc/blinkbus/changelog");

  const size = parseInt(await run(root, "du", "-sk", "--apparent-size"));
  const sums = await run(root, "sh", "-c", "find * -type f -exec md5sum {} +");
  const fields = `Version: ${VERSION}\nArchitecture: ${architecture}\nInstalled-Size: ${size}\n`;
  write(join(root, "DEBIAN/control"), control + fields);
  write(join(root, "DEBIAN/md5sums"), `${sums}\n`);
  copy(DEBIAN, join(root, "DEBIAN"), "{postinst,prerm,postrm}");
  await run(root, "chmod", "-R", "u=rwX,go=rX", ".");
  await run(root, "find", ".", "-name", "*.node", "-exec", "chmod", "644", "{}", "+");

  const deb = join(output, `blinkbus_${VERSION}_${architecture}.deb`);
  // The usual level of xz takes several times as long, to save a few megabytes.
  await run(root, "dpkg-deb", "-z1", "--root-owner-group", "--build", ".", deb);
  return deb;
}

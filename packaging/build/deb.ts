import { join } from "node:path";
import {
  ALLOW_SCRIPT,
  DEBIAN_ALLOW_SCRIPT,
  INSTALL_PATHS,
  toDebianPath,
} from "../../cli/setup/files.ts";
import { VERSION } from "../../core/version.ts";
import type { App } from "./app.ts";
import { COMPLETIONS, MAN_PAGE } from "./manual.ts";
import { copy, read, REPO_ROOT, run, write } from "./tools.ts";

const DEBIAN = join(REPO_ROOT, "packaging/debian");

/** Assembles the Debian package in the empty folder `root`, and returns its path in `output`. */
export async function buildDeb(
  app: App,
  architecture: "amd64" | "arm64",
  root: string,
  output: string,
): Promise<string> {
  const installDir = join(root, "usr/lib/blinkbus");
  await app.installTo(installDir, architecture);
  copy(REPO_ROOT, installDir, "bin/blinkbus", "packaging/{install.sh,blinkbus-desktop.service}");
  Deno.mkdirSync(join(root, "usr/bin"));
  Deno.symlinkSync("../lib/blinkbus/bin/blinkbus", join(root, "usr/bin/blinkbus"));
  for (const [name, path] of INSTALL_PATHS) {
    const text = read(REPO_ROOT, "packaging", name).replaceAll(ALLOW_SCRIPT, DEBIAN_ALLOW_SCRIPT)
      .replace("/usr/bin/env blinkbus", "/usr/bin/blinkbus");
    write(join(root, toDebianPath(path)), text, path === ALLOW_SCRIPT ? 0o755 : 0o644);
  }

  const control = read(DEBIAN, "control");
  const maintainer = /^Maintainer: (.*)/m.exec(control)![1];
  const date = new Date().toUTCString().replace("GMT", "+0000");
  const filesInShare = {
    ...COMPLETIONS,
    "man/man1/blinkbus.1": MAN_PAGE,
    "lintian/overrides/blinkbus": read(DEBIAN, "lintian-overrides"),
    "doc/blinkbus/copyright": `${read(DEBIAN, "copyright")}\n${app.notices}`,
    "doc/blinkbus/changelog": `blinkbus (${VERSION}) stable; urgency=medium\n\n` +
      `  * Version ${VERSION}.\n\n -- ${maintainer}  ${date}\n`,
  };
  const share = join(root, "usr/share");
  for (const [path, text] of Object.entries(filesInShare)) write(join(share, path), text);
  copy(REPO_ROOT, join(share, "doc/blinkbus"), "README.md", "docs");
  await run(share, "gzip", "-9n", "man/man1/blinkbus.1", "doc/blinkbus/changelog");

  const sizeKiB = parseInt(await run(root, "du", "-sk", "--apparent-size"));
  const checksums = await run(root, "sh", "-c", "find * -type f -exec md5sum {} +");
  const fields = `Version: ${VERSION}\nArchitecture: ${architecture}\nInstalled-Size: ${sizeKiB}\n`;
  write(join(root, "DEBIAN/control"), control + fields);
  write(join(root, "DEBIAN/md5sums"), `${checksums}\n`);
  copy(DEBIAN, join(root, "DEBIAN"), "{postinst,prerm,postrm}");
  await run(root, "chmod", "-R", "u=rwX,go=rX", ".");
  await run(root, "find", ".", "-name", "*.node", "-exec", "chmod", "644", "{}", "+");

  const deb = join(output, `blinkbus_${VERSION}_${architecture}.deb`);
  // The default xz level takes several times as long as -z1, and saves only a few megabytes.
  await run(root, "dpkg-deb", "-z1", "--root-owner-group", "--build", ".", deb);
  return deb;
}

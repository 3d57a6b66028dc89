import { existsSync } from "node:fs";
import { join } from "node:path";

/** Runs a program on the host and gives its output, or throws what it complained of. */
export async function run(program, args, options) {
  const { success, stdout, stderr } = await new Deno.Command(program, { args, ...options })
    .output();
  const text = new TextDecoder();
  if (!success) throw new Error(`${program} ${args.join(" ")} failed: ${text.decode(stderr)}`);
  return text.decode(stdout);
}

/** The folder in the user's cache that `fill` makes, once, for a `recipe`. */
export async function cached(recipe, fill) {
  const home = Deno.env.get("XDG_CACHE_HOME") || join(Deno.env.get("HOME"), ".cache");
  const parent = join(home, "blinkbus-vm");
  const digest = await crypto.subtle.digest("SHA-256", await Response.json(recipe).bytes());
  const folder = join(parent, new Uint8Array(digest, 0, 6).toHex());
  await Deno.mkdir(parent, { recursive: true });
  using lock = await Deno.open(`${folder}.lock`, { create: true, write: true });
  await lock.lock(true);
  if (existsSync(folder)) return folder;

  const work = await Deno.makeTempDir({ dir: parent });
  try {
    await Deno.mkdir(join(work, "kept"));
    await fill(work, join(work, "kept"));
    await Deno.rename(join(work, "kept"), folder);
  } finally {
    await Deno.remove(work, { recursive: true });
  }
  return folder;
}

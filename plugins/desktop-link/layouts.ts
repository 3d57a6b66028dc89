/**
 * Converts a desktop's description of a keyboard layout to its XKB name, such as `fr(bepo)`. XKB is
 * the keymap system of X11 and Wayland. A "symbols name", such as `pc+us+inet(evdev)`, lists the
 * parts from which XKB has built a keymap.
 *
 * @module
 */

const LAYOUT_LIST = "/usr/share/X11/xkb/rules/evdev.lst";

/**
 * Matches one part of an XKB symbols name, such as `fr(bepo):2`. It captures the name with its
 * variant, and the number of the group. A vendor's folder before the name, such as
 * `macintosh_vndr/`, is skipped.
 */
const SYMBOLS_PART = /(?:[a-z]+_vndr\/)?([a-z][a-z\d]*(?:\([^()]*\))?)(?:[:_](\d)(?![a-z]))?/g;
/** Matches the parts that describe the keyboard's model and its media keys. */
const NOT_A_LAYOUT = /^(pc|inet)\b/;

let layoutsByDescription: Map<string, string> | undefined;

/**
 * Returns the XKB name for a description, for example `de` for `German`. An unknown description is
 * returned unchanged.
 */
export function layoutForDescription(description: string): string {
  layoutsByDescription ??= readLayoutList();
  return layoutsByDescription.get(description) ?? description;
}

/**
 * Returns the layout of an XKB group, given the X server's symbols name. Groups are the layouts
 * that the user can switch between. `group` counts from 0, but the name counts from 1: in
 * `pc+us+fr(bepo):2+inet(evdev)`, group 0 is `us` and group 1 is `fr(bepo)`. The X server may write
 * `_` in place of `+` and `:`.
 */
export function layoutInSymbols(symbols: string, group: number): string | null {
  for (const [, name, groupNumber = "1"] of symbols.matchAll(SYMBOLS_PART)) {
    if (!NOT_A_LAYOUT.test(name) && Number(groupNumber) === group + 1) return name;
  }
  return null;
}

/** Maps each description in XKB's list to its name. The map is empty if XKB is not installed. */
function readLayoutList(): Map<string, string> {
  const layouts = new Map<string, string>();
  let sections: string[];
  try {
    // Each section starts with a line such as "! layout".
    sections = Deno.readTextFileSync(LAYOUT_LIST).split(/^! /m);
  } catch {
    return layouts;
  }
  const section = (name: string): string => sections.find((text) => text.startsWith(name)) ?? "";

  // A row looks like "  nodeadkeys  de: German (no dead keys)".
  const variantRows = section("variant").matchAll(/^ +(\S+) +(\S+): (.+)$/gm);
  for (const [, variant, layout, description] of variantRows) {
    layouts.set(description, `${layout}(${variant})`);
  }
  // A row looks like "  de  German".
  const layoutRows = section("layout").matchAll(/^ +(\S+) +(.+)$/gm);
  for (const [, layout, description] of layoutRows) layouts.set(description, layout);
  return layouts;
}

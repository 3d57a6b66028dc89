const LIST = "/usr/share/X11/xkb/rules/evdev.lst";

let byDescription: Map<string, string> | undefined;

/** XKB's name, such as `fr(bepo)`, of the layout that has `description`; else the description. */
export function layoutNamed(description: string): string {
  return (byDescription ??= readList()).get(description) ?? description;
}

/** The layout of a group, from 0, in `pc+us+fr(bepo):2+inet(evdev)`. X may write `_` for a sign. */
export function layoutInSymbols(symbols: string, group: number): string | null {
  const parts = [
    ...symbols.matchAll(/(?:[a-z]+_vndr\/)?([a-z][a-z\d]*(?:\([^()]*\))?)(?:[:_](\d)(?![a-z]))?/g),
  ]
    .filter(([, name]) => !/^(pc|inet)\b/.test(name));
  return parts.find(([, , number = "1"]) => Number(number) === group + 1)?.[1] ?? null;
}

function readList(): Map<string, string> {
  let sections: string[];
  try {
    sections = Deno.readTextFileSync(LIST).split(/^! /m);
  } catch {
    return new Map();
  }
  const rows = (name: string, pattern: RegExp): RegExpExecArray[] => [
    ...(sections.find((section) => section.startsWith(name)) ?? "").matchAll(pattern),
  ];
  return new Map([
    ...rows("variant", /^ +(\S+) +(\S+): (.+)$/gm)
      .map(([, variant, layout, text]) => [text, `${layout}(${variant})`] as const),
    ...rows("layout", /^ +(\S+) +(.+)$/gm).map(([, layout, text]) => [text, layout] as const),
  ]);
}

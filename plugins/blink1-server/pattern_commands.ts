import { quote } from "../../core/mod.ts";
import type { Answer, Command } from "./arguments.ts";
import type { NamedPatterns } from "./named_patterns.ts";

/**
 * The commands that list, add and delete named patterns. Scripts expect a missing name to be a 200
 * with "error" in its `status`.
 */
export function patternCommands(patterns: NamedPatterns): Record<string, Command> {
  const list: Command = () => ({
    status: "blink1 pattern list",
    patterns: [...patterns.all()].map(([name, pattern]) => ({ name, pattern })),
  });

  return {
    pattern: list,
    patterns: list,
    "pattern/dump": () => ({
      status: "blink1 patterns dump",
      pattern_dump: Object.fromEntries(patterns.all()),
    }),
    "pattern/add"({ pname, pattern }): Answer {
      const status = "blink1 pattern add";
      if (!pname || !pattern) return { status: `${status}: error: give "pname" and "pattern".` };
      patterns.add(pname, pattern);
      return { status };
    },
    "pattern/del"({ pname }): Answer {
      const status = "blink1 pattern del";
      if (!pname) return { status: `${status}: error: give "pname".` };
      if (patterns.delete(pname) || !patterns.all().has(pname)) return { status };
      return { status: `${status}: error: ${quote(pname)} is built in, and can only be replaced.` };
    },
  };
}

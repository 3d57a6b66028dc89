import { quote } from "../../core/mod.ts";
import type { Command, CommandResult } from "./command.ts";
import type { NamedPatterns } from "./named_patterns.ts";

/**
 * Returns the commands that list, add and delete named patterns. A missing argument is answered
 * with HTTP 200 and the word "error" in `status`, because existing scripts expect that.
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
    "pattern/add"({ pname, pattern }): CommandResult {
      const status = "blink1 pattern add";
      if (!pname || !pattern) return { status: `${status}: error: give "pname" and "pattern".` };
      patterns.add(pname, pattern);
      return { status };
    },
    "pattern/del"({ pname }): CommandResult {
      const status = "blink1 pattern del";
      if (!pname) return { status: `${status}: error: give "pname".` };
      const wasDeleted = patterns.delete(pname);
      if (wasDeleted || !patterns.all().has(pname)) return { status };
      return { status: `${status}: error: ${quote(pname)} is built in, and can only be replaced.` };
    },
  };
}

import { didYouMean, quote } from "../../core/mod.ts";
import {
  type Arguments,
  formatPattern,
  invalidArgument,
  parsePattern,
  type PatternLine,
} from "./arguments.ts";
import type { Blink1List } from "./blink1_list.ts";
import { BLACK, dim, isLit, type Rgb, WHITE } from "./color.ts";
import type { Command, CommandResult } from "./command.ts";
import type { NamedPatterns } from "./named_patterns.ts";

const MAX_RANDOM_COLORS = 255;
/** The defaults of blink1-tiny-server. */
const DEFAULT_BLINK_COUNT = 3;
const DEFAULT_MS = { blink: 300, blinkserver: 200, random: 200, servertickle: 2000 };

interface PlayOptions {
  /** 0 plays the pattern until it is stopped. */
  repeats: number;
  /** Whether to store the pattern, so that it also plays when `EmulatedBlink1.tickle` times out. */
  store?: boolean;
}

/** Returns the commands that animate a light. */
export function playCommands(
  blink1s: Blink1List,
  patterns: NamedPatterns,
): Record<string, Command> {
  function play(lines: PatternLine[], args: Arguments, { repeats, store }: PlayOptions): void {
    const dimmed = lines.map((line) => ({ ...line, color: dim(line.color, args.bright) }));
    for (const blink1 of blink1s.select(args.id)) {
      blink1.play(dimmed, repeats || Infinity);
      if (store) blink1.storedPattern = dimmed;
    }
  }

  return {
    /** The light is on for `millis`, then off for `millis`. */
    blink(args): CommandResult {
      const { rgb, count } = withBlinkDefaults(args);
      const millis = args.millis || DEFAULT_MS.blink;
      const on = { color: rgb, ms: millis, ledn: args.ledn };
      const off = { color: BLACK, ms: millis, ledn: 0 };
      play([on, off], args, { repeats: count, store: true });
      return { status: "blink1 blink", rgb, millis, count };
    },
    /** Like `blink`, except that `millis` is the time for on and off together. */
    blinkserver(args): CommandResult {
      const { rgb, count } = withBlinkDefaults(args);
      const millis = args.millis || DEFAULT_MS.blinkserver;
      const lines = [rgb, BLACK].map((color) => ({ color, ms: millis / 2, ledn: args.ledn }));
      play(lines, args, { repeats: count });
      return { status: "blink1 blinkserver", rgb, millis, count };
    },
    random(args): CommandResult {
      const millis = args.millis || DEFAULT_MS.random;
      const count = args.count || 1;
      if (count > MAX_RANDOM_COLORS) {
        throw invalidArgument("count", String(count), `at most ${MAX_RANDOM_COLORS}.`);
      }
      const lines = Array.from({ length: count }, (): PatternLine => {
        const color = [...crypto.getRandomValues(new Uint8Array(3))];
        return { color, ms: millis / 2, ledn: args.ledn };
      });
      play(lines, args, { repeats: 1 });
      return { status: "blink1 random", millis, count };
    },
    /** Plays the pattern named `pname` if it exists, and otherwise the text in `pattern`. */
    "pattern/play"(args): CommandResult {
      const { pname } = args;
      const textByName = patterns.all();
      const text = textByName.get(pname ?? "") ?? args.pattern;
      if (pname && !text) {
        const suggestion = didYouMean(pname, [...textByName.keys()]);
        const cause = `there is no pattern ${quote(pname)}.${suggestion}`;
        return { status: `blink1 pattern play error: ${cause} See /blink1/patterns.` };
      }
      const { repeats, lines } = parsePattern(text);
      const count = args.count || repeats;
      play(lines, args, { repeats: count, store: true });
      return { status: "blink1 pattern play", pattern: formatPattern(repeats, lines), count };
    },
    "pattern/stop"({ id }): CommandResult {
      for (const blink1 of blink1s.select(id)) blink1.stopPattern();
      return { status: "blink1 pattern stop" };
    },
    "servertickle/on"(args): CommandResult {
      const millis = args.millis || DEFAULT_MS.servertickle;
      for (const blink1 of blink1s.select(args.id)) blink1.tickle(millis);
      return { status: "blink1 servertickle on", on: "1", millis };
    },
    "servertickle/off"({ id }): CommandResult {
      for (const blink1 of blink1s.select(id)) blink1.tickle();
      return { status: "blink1 servertickle off", on: "0" };
    },
  };
}

/** A blink is white if its colour is missing or black. */
function withBlinkDefaults({ rgb, count }: Arguments): { rgb: Rgb; count: number } {
  return { rgb: rgb && isLit(rgb) ? rgb : WHITE, count: count || DEFAULT_BLINK_COUNT };
}

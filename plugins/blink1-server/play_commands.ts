import { didYouMean, quote } from "../../core/mod.ts";
import {
  type Answer,
  type Arguments,
  type Command,
  dim,
  formatPattern,
  type Line,
  parsePattern,
  refuse,
} from "./arguments.ts";
import { BLACK, WHITE } from "./lamp.ts";
import type { Lamps } from "./lamps.ts";
import type { NamedPatterns } from "./named_patterns.ts";

const MAX_RANDOM_COLORS = 255;

/** The commands that change a light over time. */
export function playCommands(lamps: Lamps, patterns: NamedPatterns): Record<string, Command> {
  const play = (lines: Line[], count: number, { id, bright }: Arguments, keep: boolean): void => {
    const dimmed = lines.map((line) => ({ ...line, color: dim(line.color, bright) }));
    for (const lamp of lamps.select(id)) {
      lamp.play(dimmed, count || Infinity);
      if (keep) lamp.alarm = dimmed;
    }
  };

  return {
    blink(args): Answer {
      const { rgb, count } = blinkDefaults(args);
      const [ms, ledn] = [args.millis || 300, args.ledn];
      play([{ color: rgb, ms, ledn }, { color: BLACK, ms, ledn: 0 }], count, args, true);
      return { status: "blink1 blink", rgb, millis: ms, count };
    },
    blinkserver(args): Answer {
      const { rgb, count } = blinkDefaults(args);
      const millis = args.millis || 200;
      const lines = [rgb, BLACK].map((color) => ({ color, ms: millis / 2, ledn: args.ledn }));
      play(lines, count, args, false);
      return { status: "blink1 blinkserver", rgb, millis, count };
    },
    random(args): Answer {
      const [millis, count] = [args.millis || 200, args.count || 1];
      if (count > MAX_RANDOM_COLORS) refuse("count", `${count}`, `at most ${MAX_RANDOM_COLORS}.`);
      const lines = Array.from({ length: count }, (): Line => {
        const color = [...crypto.getRandomValues(new Uint8Array(3))];
        return { color, ms: millis / 2, ledn: args.ledn };
      });
      play(lines, 1, args, false);
      return { status: "blink1 random", millis, count };
    },
    "pattern/play"(args): Answer {
      const { pname } = args;
      const named = patterns.all();
      const text = named.get(pname ?? "") ?? args.pattern;
      if (pname && !text) {
        const reason = `there is no pattern ${quote(pname)}.${
          didYouMean(pname, [...named.keys()])
        }`;
        return { status: `blink1 pattern play error: ${reason} See /blink1/patterns.` };
      }
      const { repeats, lines } = parsePattern(text);
      const count = args.count || repeats;
      play(lines, count, args, true);
      return { status: "blink1 pattern play", pattern: formatPattern(repeats, lines), count };
    },
    "pattern/stop"({ id }): Answer {
      for (const lamp of lamps.select(id)) lamp.stopPattern();
      return { status: "blink1 pattern stop" };
    },
    "servertickle/on"(args): Answer {
      const millis = args.millis || 2000;
      for (const lamp of lamps.select(args.id)) lamp.tickle(millis);
      return { status: "blink1 servertickle on", on: "1", millis };
    },
    "servertickle/off"({ id }): Answer {
      for (const lamp of lamps.select(id)) lamp.tickle();
      return { status: "blink1 servertickle off", on: "0" };
    },
  };
}

function blinkDefaults({ rgb, count }: Arguments): Required<Pick<Arguments, "rgb" | "count">> {
  return { rgb: rgb?.some(Boolean) ? rgb : WHITE, count: count || 3 };
}

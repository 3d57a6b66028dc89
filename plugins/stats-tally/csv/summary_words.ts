const WORDS = {
  total:
    "(?:sub|sous)?-?tota(?:ls?|al|le|ux|lt)|overall|sum|summ[ae]|som[am]e?|suma|zwischensumme|" +
    "(?:ins)?gesamt\\p{L}*|razem|celkem|yhteensä|toplam|итого|всего|合計|合计|总计|합계",
  mean: "average|avg|mean|mittelwert|durchschnitt|moyenne|promedio|^media$|gemiddelde|平均",
  min: "min|minimum",
  max: "max|maximum",
  count: "count",
  other:
    "median|st(?:d|andard)?\\.? ?dev(?:iation)?|variance|(?:net|gross) (?:income|profit|loss)|" +
    "(?:closing|ending) balance",
};
const KINDS = Object.keys(WORDS) as (keyof typeof WORDS)[];
const WORD = new RegExp(`(?<!\\p{L})(?:(${Object.values(WORDS).join(")|(")}))(?!\\p{L})`, "iu");
/** These are also states, quarters and flags, so they count only below a statistic. */
const SHORT =
  /^(s\.?[de]\.?m?|std|cv|rsd|n|mode|range|iqr|q[1-3]|p\d+|\d+(%|\w\w percentile))[ (%):]*$/i;
/**
 * What may stand around the word without making a name of it. It is sticky, so that
 * matching stops at the first other character and does not search on from every open bracket.
 */
const TRIMMINGS = /\b(grand|weighted|running|net|overall)\b|\(.*\)|[:.*\s]/giy;

/** A cell that sounds like the label of a summary. */
export interface Label {
  text: string;
  kind: keyof typeof WORDS;
  /** Whether it says no more than that. */
  bare: boolean;
  /** Whether it starts with the word. */
  opens: boolean;
}

/** The label of a row: such a word alone in any cell, or within the first that is filled. */
export function readLabel(cells: string[], belowStatistic = false): Label | undefined {
  const short = belowStatistic && cells.find((text) => SHORT.test(text));
  if (short) return { text: short, kind: "other", bare: true, opens: true };
  const firstFilled = cells.find(Boolean);
  for (const text of cells) {
    const match = text > "A" && WORD.exec(text);
    if (!match) continue;
    const bare = text.replace(match[0], "").replace(TRIMMINGS, "") === "";
    const kind = KINDS[match.indexOf(match[0], 1) - 1];
    if (bare || text === firstFilled) return { text, kind, bare, opens: match.index === 0 };
  }
}

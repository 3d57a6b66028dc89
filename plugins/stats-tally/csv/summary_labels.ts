/** Patterns for the words that name each kind of summary, in several languages. */
const KEYWORDS = {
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
const KINDS = Object.keys(KEYWORDS) as (keyof typeof KEYWORDS)[];
/** Matches any keyword as a whole word. It has one capturing group for each of `KINDS`. */
const ANY_KEYWORD = new RegExp(
  `(?<!\\p{L})(?:(${Object.values(KEYWORDS).join(")|(")}))(?!\\p{L})`,
  "iu",
);
/** SD or Q1 can also be a state or a quarter, so these count only directly below a statistic. */
const ABBREVIATION =
  /^(s\.?[de]\.?m?|std|cv|rsd|n|mode|range|iqr|q[1-3]|p\d+|\d+(%|\w\w percentile))[ (%):]*$/i;
/**
 * Text around a keyword that does not change its meaning, as in "Grand total (EUR):". The pattern
 * is sticky (the flag `y`), so that matching stops at the first other character instead of starting
 * again at every opening bracket.
 */
const QUALIFIERS = /\b(grand|weighted|running|net|overall)\b|\(.*\)|[:.*\s]/giy;

/** A cell that looks like the label of a summary row. */
export interface SummaryLabel {
  text: string;
  kind: keyof typeof KEYWORDS;
  /** Whether the cell is just the keyword, like "Total (EUR):" and unlike "Total Gym". */
  isBare: boolean;
  startsWithKeyword: boolean;
}

/** Finds a cell that is just a keyword, or a keyword within the first cell that is not empty. */
export function findSummaryLabel(
  cells: string[],
  followsStatistic = false,
): SummaryLabel | undefined {
  const abbreviation = followsStatistic && cells.find((text) => ABBREVIATION.test(text));
  if (abbreviation) {
    return { text: abbreviation, kind: "other", isBare: true, startsWithKeyword: true };
  }
  const firstFilled = cells.find((text) => text !== "");
  for (const text of cells) {
    // Digits sort before "A", so this comparison quickly rules out numbers and dates.
    const match = text > "A" && ANY_KEYWORD.exec(text);
    if (!match) continue;
    const [keyword] = match;
    const isBare = text.replace(keyword, "").replace(QUALIFIERS, "") === "";
    // The capturing group that matched shows the kind. The groups start at index 1.
    const kind = KINDS[match.indexOf(keyword, 1) - 1];
    if (isBare || text === firstFilled) {
      return { text, kind, isBare, startsWithKeyword: match.index === 0 };
    }
  }
}

import { Blocks } from "./blocks.ts";
import { type Fault, past, type Place } from "./fault.ts";
import { BASE64, type Meaning, type Rules, type Zone, ZONES } from "./grammar.ts";
import type { Reading } from "./readings.ts";
import { isName } from "./words.ts";

/** How many characters a rule sees. */
const SIGHT = 1024;
const JSON_OBJECT = /^e(y[A-DI-L]|w[k-r0-3]|30)/;

/** Where a rule may apply. */
const POSITIONS = {
  any: () => true,
  edge: (s) => s.place.column === 1,
  line: (s) => s.behind === "break",
  gap: (s) => s.behind !== "digits" || s.blocks.length === 0,
  glued: (s) => s.behind === "digits" || s.behind === "padding",
  between: (s) => s.blocks.length === 0,
  value: (s) => s.blocks.length === 0 && !s.blocks.heralded,
  head: (s) => s.blocks.count === 0 && !s.blocks.heralded,
  labelled: (s) => s.blocks.count === 0 && s.ignored.includes("label"),
  field: (s) => s.blocks.count > 0 && (s.behind === "break" || s.blocks.length === 0),
  item: (s) => s.behind === "break" && (s.blocks.length === 0 || s.ignored.includes("list marker")),
  quoted: (s) => s.quoted,
  after: (s) => s.blocks.count > 0 && s.blocks.length === 0 && !s.quoted,
  half: (s) => s.blocks.length % 4 === 2,
  short: (s) => s.blocks.length % 4 === 3,
  json: (s) => s.json,
  token: (s) => s.json && s.blocks.count > 2,
} satisfies Record<string, (scanner: Scanner) => boolean>;
export type Position = keyof typeof POSITIONS;

/** Told of every piece of the text in order, with its digits and how many its block had before. */
export type Trace = (text: string, digits: string, before: number) => void;

/** Holds a text that arrives piece by piece to one reading. */
export class Scanner {
  readonly blocks: Blocks = new Blocks((fault) => this.onFault(fault));
  /** The kinds of text that were understood to be no data, and how many characters they have. */
  readonly ignored: string[] = [];
  skipped = 0;
  place: Place = { line: 1, column: 1, offset: 0 };
  behind: Meaning["is"] = "break";
  quoted = false;
  json = false;
  reading!: Reading;
  #zone: Zone | undefined;
  #rules: Partial<Record<Zone, Rules[string][]>> = {};
  #text = "";

  constructor(private onFault: (fault: Fault) => void) {}

  /** Reads `more`. Unless it is the `last`, enough waits that no rule sees where it ends. */
  scan(more: string, last: boolean, trace?: Trace): void {
    // Joining gives a flat string, which is faster to read than what `+` gives.
    this.#text = [this.#text, more].join("");
    let stepwise = last || trace || this.reading.first;
    while (this.#text.length > (last ? 0 : SIGHT)) {
      const [before, [text, meaning]] = [this.blocks.length, this.#next()];
      const digits = this.#apply(text, meaning);
      trace?.(text, digits, before);
      this.#advance(text);
      if (stepwise || !digits || before < SIGHT || POSITIONS.token(this)) continue;
      stepwise = true;
      const lines = this.#text.slice(0, -SIGHT).trimEnd();
      if (isPlain(lines, this.#text.slice(-SIGHT - 1)) && this.blocks.pushLines(lines)) {
        this.#advance(lines);
      }
    }
    if (last) this.blocks.close();
    if (last && this.#zone === "pem") this.#fault("unended", "-----BEGIN");
  }

  #next(): [string, Meaning] {
    const { first, last, start = "text" } = this.reading;
    const zone = this.#zone ??= start;
    const sight = this.#text.slice(0, SIGHT);
    this.#rules[zone] ??= [zone === start && first, ZONES[zone], last, BASE64]
      .flatMap((rules) => Object.values(rules || {}))
      .map(([at, { source, flags }, meaning]) => [at, RegExp(`^(?:${source})`, flags), meaning]);
    for (const [at, pattern, meaning = {}] of this.#rules[zone]) {
      const found = POSITIONS[at](this) && pattern.exec(sight);
      if (found && isName(found.groups?.name ?? "")) return [found[0], meaning];
    }
    throw new Error("No rule matches");
  }

  /** Does what `text` means, and gives the digits that it holds. */
  #apply(text: string, { is, skip, fault, doubt, enter }: Meaning): string {
    const digits = is === "digits" ? unescape(text.replace("\\u00", "%")).replace("\\", "") : "";
    const cause = this.reading.doubtful && doubt || fault;
    const size = skip && !cause ? text.replace(/[\s"'`]/g, "").length : 0;
    if (cause) this.#fault(cause, text);
    if (size && !this.ignored.includes(skip!)) this.ignored.push(skip!);
    this.skipped += size;
    this.#zone = enter ?? this.#zone;

    if (digits) this.blocks.push(digits, this.place, /space|break/.test(this.behind ?? ""));
    else if (is === "padding" && !this.blocks.pad() && !cause) this.#fault("padding", text);
    else if (is === "quote" || is === "herald" || !is && !fault) this.blocks.close(is);
    this.json ||= digits.length === this.blocks.length && JSON_OBJECT.test(digits);
    if (is === "quote") this.quoted = !this.quoted;
    if (is !== "margin" && (is !== "space" || this.behind !== "break")) this.behind = is;
    return digits;
  }

  #advance(text: string): void {
    this.place = past(this.place, text);
    this.#text = this.#text.slice(text.length);
  }

  #fault(kind: Fault["kind"], character: string): void {
    this.onFault({ kind, character, ...this.place });
  }
}

/** Whether no rule can apply to `lines` that the runtime's quick decoder takes. */
function isPlain(lines: string, next: string): boolean {
  if (/[^\w+/\r\n-]|---|\s{3}/.test(next) || [..." \t\f="].some((c) => lines.includes(c))) {
    return false;
  }
  return !lines.includes("-") || !/[\r\n](--|sha)|----/i.test(lines);
}

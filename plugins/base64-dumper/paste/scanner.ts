import { Blocks } from "./blocks.ts";
import { type OnFault, past, type Place } from "./fault.ts";
import { BASE64, type Meaning, type Reading, type Rules, type Zone, ZONES } from "./grammar.ts";
import { POSITIONS } from "./positions.ts";
import { isName, startsWithStrayWord } from "./words.ts";

/** How many characters a rule sees. */
const SIGHT = 1024;
const JSON_OBJECT = /^e(y[A-DI-L]|w[k-r0-3]|30)/;

/** Told of every piece of the text in order, with its digits and how many its block had before. */
export type Trace = (text: string, digits: string, before: number) => void;

interface CompiledRule {
  applies: (scanner: Scanner) => boolean;
  pattern: RegExp;
  meaning: Meaning;
}

/** Holds a text that arrives piece by piece to one reading. */
export class Scanner {
  readonly blocks: Blocks = new Blocks((...fault) => this.onFault(...fault));
  /** The kinds of text that were understood to be no data, and how many characters they have. */
  readonly ignored: string[] = [];
  skipped = 0;
  place: Place = { line: 1, column: 1, offset: 0 };
  behind: Meaning["is"] = "break";
  quoted = false;
  json = false;
  #zone: Zone | undefined;
  #rules: Partial<Record<Zone, CompiledRule[]>> = {};
  #text = "";
  /** How much of the text has been read. */
  #at = 0;

  constructor(private onFault: OnFault, protected reading: Reading = {}) {}

  /** Reads `more`. Unless it is the `last`, enough waits that no rule sees where it ends. */
  scan(more: string, last: boolean, trace?: Trace): void {
    // Joining gives a flat string, which is faster to read than what `+` gives.
    this.#text = [this.#text.slice(this.#at), more].join("");
    this.#at = 0;
    let quick = !last && !trace && !this.reading.first;
    while (this.#text.length - this.#at > (last ? 0 : SIGHT)) {
      const deep = this.behind === "digits" && this.blocks.length > SIGHT && !POSITIONS.token(this);
      const text = quick && deep && this.#plainLines() || this.#step(trace);
      quick &&= !deep;
      this.#at += text.length;
      // A rule may end between the halves of a CRLF. Only the LF then counts as a line break.
      const splitsCrlf = text.endsWith("\r") && this.#text[this.#at] === "\n";
      this.place = past(this.place, splitsCrlf ? `${text.slice(0, -1)} ` : text);
    }
    if (last) this.blocks.close();
    if (last && this.#zone === "pem") this.onFault("unended", "-----BEGIN", this.place);
  }

  /** Takes lines to well past where waiting starts, if no rule but those for digits can apply. */
  #plainLines(): string {
    const plain = !/[^\w+/\r\n-]|---|\s{3}/.test(this.#text.slice(-SIGHT - 1));
    return plain ? this.blocks.pushLines(this.#text.slice(this.#at, -SIGHT / 2)) : "";
  }

  #next(): [string, Meaning] {
    const { first, last, start = "text" } = this.reading;
    const zone = this.#zone ??= start;
    const sight = this.#text.slice(this.#at, this.#at + SIGHT);
    this.#rules[zone] ??= [zone === start && first, ZONES[zone], last, BASE64]
      .flatMap((rules) => Object.values(rules || {}))
      .map(compile);
    for (const { applies, pattern, meaning } of this.#rules[zone]) {
      const found = applies(this) && pattern.exec(sight);
      if (!found || found.groups?.word && !startsWithStrayWord(sight)) continue;
      if (!found.groups?.name || isName(found.groups.name)) return [found[0], meaning];
    }
    return [String.fromCodePoint(sight.codePointAt(0)!), { fault: "illegal" }];
  }

  /** Takes the next piece of text, and does what it means. */
  #step(trace?: Trace): string {
    const [text, { is, skip, fault, doubt, enter }] = this.#next();
    const digits = is === "digits" ? unescape(text.replace("\\u00", "%")).replace("\\", "") : "";
    trace?.(text, digits, this.blocks.length);
    const misplaced = is === "padding" && !this.blocks.pad() && "padding";
    const cause = this.reading.asks && doubt || fault || misplaced;
    const size = skip && !cause ? text.replace(/[\s"'`]/g, "").length : 0;
    if (cause) this.onFault(cause, text, this.place);
    if (size && !this.ignored.includes(skip!)) this.ignored.push(skip!);
    this.skipped += size;
    this.#zone = enter ?? this.#zone;

    if (digits) this.blocks.push(digits, this.place);
    else if (is === "quote" || is === "herald" || !is && !fault) this.blocks.close(is);
    this.json ||= digits.length === this.blocks.length && JSON_OBJECT.test(digits);
    if (is === "quote") this.quoted = !this.quoted;
    if (is !== "margin" && (is !== "space" || this.behind !== "break")) this.behind = is;
    return text;
  }
}

function compile([position, { source, flags }, meaning = {}]: Rules[string]): CompiledRule {
  return { applies: POSITIONS[position], pattern: RegExp(`^(?:${source})`, flags), meaning };
}

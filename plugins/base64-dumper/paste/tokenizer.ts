import { Blocks } from "./blocks.ts";
import { CONDITIONS } from "./conditions.ts";
import type { ErrorListener } from "./errors.ts";
import { BASE64_RULES, ZONE_RULES } from "./grammar.ts";
import { locationAfter, type TextLocation } from "./location.ts";
import type { Meaning, PasteFormat, Rule, Zone } from "./rules.ts";
import { isName, startsWithStrayWord } from "./words.ts";

/** How many characters a rule can see, and so the maximum length of a token. */
const LOOKAHEAD = 1024;
/** How the base64 of a JSON object starts. For example, `{"a` is `eyJh`. */
const JSON_OBJECT = /^e(y[A-DI-L]|w[k-r0-3]|30)/;
/** Text that some rule other than those for digits and line breaks may match. */
const NOT_PLAIN = /[^\w+/\r\n-]|---|\s{3}/;

/**
 * Called for every token, in order. `digits` are the base64 digits that the token stands for, if
 * any, and `digitsBefore` is how many its block already has.
 */
export type TokenListener = (text: string, digits: string, digitsBefore: number) => void;

interface CompiledRule {
  applies: (tokenizer: Tokenizer) => boolean;
  pattern: RegExp;
  meaning: Meaning;
}

/**
 * Splits a text into tokens by the rules of one format, and sends the digits to `blocks`.
 * `conditions.ts` defines the terms digit, block, label, marker and margin.
 */
export class Tokenizer {
  readonly blocks: Blocks = new Blocks((...error) => this.onError(...error));
  /** The kinds of text that were recognised as not being data, such as `label` or `comment`. */
  readonly ignored: string[] = [];
  /** How many characters were left out, not counting white space and quotes in ignored text. */
  skipped = 0;
  /** Where the next token starts. */
  location: TextLocation = { line: 1, column: 1, offset: 0 };
  /** The type of the last token. Margins and indentation do not change it. */
  previousType: Meaning["type"] = "break";
  isInQuotes = false;
  /** Whether a block has started like a JSON object. Dots then separate the parts of a JWT. */
  isJwt = false;
  #zone: Zone | undefined;
  #compiledRules: Partial<Record<Zone, CompiledRule[]>> = {};
  #buffer = "";
  /** How much of the buffer has been consumed. */
  #consumed = 0;

  constructor(private onError: ErrorListener, protected format: PasteFormat = {}) {}

  /**
   * Tokenizes the next chunk of the text. Unless it is the last, `LOOKAHEAD` characters stay in the
   * buffer, so that the tokens do not depend on where the chunks end.
   */
  tokenize(chunk: string, isLast: boolean, onToken?: TokenListener): void {
    // `join` returns a flat string, which is faster to read than the result of `+`.
    this.#buffer = [this.#buffer.slice(this.#consumed), chunk].join("");
    this.#consumed = 0;
    const heldBack = isLast ? 0 : LOOKAHEAD;
    // The fast path reads all the rest of the buffer, so it is tried only once for each chunk.
    let mayUseFastPath = !isLast && !onToken && !this.format.first;
    while (this.#buffer.length - this.#consumed > heldBack) {
      let text = "";
      if (mayUseFastPath && this.#isInLongBlock()) {
        mayUseFastPath = false;
        text = this.#readPlainLines();
      }
      this.#advance(text || this.#readToken(onToken));
    }
    if (!isLast) return;
    this.blocks.close();
    if (this.#zone === "pem") this.onError("unterminated-armour", "-----BEGIN", this.location);
  }

  #advance(text: string): void {
    this.#consumed += text.length;
    // A token may end between the halves of a CRLF. Only the LF then counts as a line break.
    const splitsCrlf = text.endsWith("\r") && this.#buffer[this.#consumed] === "\n";
    this.location = locationAfter(this.location, splitsCrlf ? `${text.slice(0, -1)} ` : text);
  }

  #isInLongBlock(): boolean {
    return this.previousType === "digits" && this.blocks.digitsInBlock > LOOKAHEAD &&
      !CONDITIONS.inJwtSignature(this);
  }

  /**
   * Decodes many lines at once if they hold only digits, and returns the text that was consumed.
   * It also reads half of the last `LOOKAHEAD` characters, so that no tokens are left to match in
   * this chunk. That is safe only if all of those characters are digits and line breaks.
   */
  #readPlainLines(): string {
    if (NOT_PLAIN.test(this.#buffer.slice(-LOOKAHEAD - 1))) return "";
    return this.blocks.pushLines(this.#buffer.slice(this.#consumed, -LOOKAHEAD / 2));
  }

  /** Handles the next token, and returns its text. */
  #readToken(onToken?: TokenListener): string {
    const [text, meaning] = this.#matchToken();
    const { type } = meaning;
    const digits = type === "digits" ? unescapeDigits(text) : "";
    onToken?.(text, digits, this.blocks.digitsInBlock);

    let error = meaning.error;
    if (type === "padding" && !this.blocks.pad()) error ??= "misplaced-padding";
    if (this.format.isAmbiguous && meaning.ifAmbiguous) error = meaning.ifAmbiguous;
    if (error) this.onError(error, text, this.location);
    else if (meaning.ignore) this.#ignore(text, meaning.ignore);
    this.#zone = meaning.enter ?? this.#zone;

    if (digits) this.blocks.push(digits, this.location);
    else if (type === "quote" || type === "marker") this.blocks.close(type);
    else if (!type && !meaning.error) this.blocks.close();

    const startsBlock = digits.length === this.blocks.digitsInBlock;
    this.isJwt ||= startsBlock && JSON_OBJECT.test(digits);
    if (type === "quote") this.isInQuotes = !this.isInQuotes;
    const isIndentation = type === "space" && this.previousType === "break";
    if (type !== "margin" && !isIndentation) this.previousType = type;
    return text;
  }

  /** Finds the first rule that matches. Without one, the next character is illegal. */
  #matchToken(): [text: string, meaning: Meaning] {
    const ahead = this.#buffer.slice(this.#consumed, this.#consumed + LOOKAHEAD);
    for (const { applies, pattern, meaning } of this.#currentRules()) {
      const match = applies(this) && pattern.exec(ahead);
      if (!match) continue;
      if (match.groups?.word && !startsWithStrayWord(ahead)) continue;
      if (match.groups?.name && !isName(match.groups.name)) continue;
      return [match[0], meaning];
    }
    return [String.fromCodePoint(ahead.codePointAt(0)!), { error: "illegal-character" }];
  }

  /** Returns the rules for the current zone, in the order in which they are tried. */
  #currentRules(): CompiledRule[] {
    const { first, last, startZone = "text" } = this.format;
    this.#zone ??= startZone;
    const zone = this.#zone;
    this.#compiledRules[zone] ??= [
      zone === startZone && first,
      ZONE_RULES[zone],
      last,
      BASE64_RULES,
    ]
      .flatMap((rules) => Object.values(rules || {}))
      .map(compile);
    return this.#compiledRules[zone];
  }

  #ignore(text: string, kind: string): void {
    const length = text.replace(/[\s"'`]/g, "").length;
    if (length > 0 && !this.ignored.includes(kind)) this.ignored.push(kind);
    this.skipped += length;
  }
}

function compile([condition, { source, flags }, meaning = {}]: Rule): CompiledRule {
  return { applies: CONDITIONS[condition], pattern: RegExp(`^(?:${source})`, flags), meaning };
}

/** Undoes the escapes of URLs and JSON: `%2B`, `\u002B` and `\/`. */
function unescapeDigits(text: string): string {
  return unescape(text.replace("\\u00", "%")).replace("\\", "");
}

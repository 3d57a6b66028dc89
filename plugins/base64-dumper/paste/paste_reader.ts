import type { Bytes, Stage } from "../stage.ts";
import type { Blocks } from "./blocks.ts";
import { type Fault, faultProblem } from "./fault.ts";
import { SAMPLE } from "./patterns.ts";
import { adviceFor, chooseReading } from "./reading.ts";
import { Syntax, type Trace } from "./syntax.ts";
import { TextReader } from "./text_reader.ts";

/** Options of a new `PasteReader`. */
export interface PasteOptions {
  /** Count what is not base64 and go on, instead of throwing. */
  lenient?: boolean;
  /** What a comma or dot is, where the text does not show it. */
  marks?: "digits" | "separators";
  trace?: Trace;
}

/** Decodes base64 as people paste it, piece by piece. What is not base64 throws a 422. */
export class PasteReader implements Stage {
  /** How many characters of faults `lenient` has passed over. */
  faults = 0;
  /** The first of them. */
  firstFault: Fault | undefined;
  #options: PasteOptions;
  #file = new TextReader();
  #start = "";
  #syntax: Syntax | undefined;

  constructor(options: PasteOptions = {}) {
    this.#options = options;
  }

  /** What has been decoded. */
  get blocks(): Pick<Blocks, "count" | "starts" | "size"> {
    return this.#syntax?.blocks ?? { count: 0, starts: [], size: 0 };
  }

  /** The kinds of text that were understood to be no data, such as `label`. */
  get ignored(): string[] {
    return [...this.#syntax?.commentary.ignored.keys() ?? []];
  }

  /** How many characters that text and the faults have. */
  get skipped(): number {
    const counts = [...this.#syntax?.commentary.ignored.values() ?? []];
    return counts.reduce((sum, count) => sum + count, this.faults);
  }

  write(bytes: Uint8Array): Bytes {
    return this.#read(bytes, false);
  }

  end(): Bytes {
    return this.#read(new Uint8Array(), true);
  }

  #read(bytes: Uint8Array, last: boolean): Bytes {
    let text = this.#file.read(bytes, last);
    if (!this.#syntax) {
      text = this.#start += text;
      if (text.length < SAMPLE && !last) return new Uint8Array();
      const sample = text.slice(0, SAMPLE);
      const reading = chooseReading(sample, this.#options.marks);
      this.#syntax = new Syntax(reading, (fault) => {
        if (!this.#options.lenient) throw faultProblem(fault, adviceFor(fault, reading, sample));
        this.firstFault ??= fault;
        this.faults += [...fault.character].length;
      });
    }
    this.#syntax.read(text, last, this.#options.trace);
    return this.#syntax.blocks.take();
  }
}

import { type Fault, SAMPLE_LIMIT } from "./fault.ts";
import { isName } from "./names.ts";
import { ARMOURS, SAMPLE } from "./patterns.ts";
import { type Reading, Syntax } from "./syntax.ts";

const OPENINGS = Object.values(ARMOURS)
  .map(([{ source, flags }]) => new RegExp(source, flags.replace("y", "")));

/** The one reading that explains `sample`. With none or two, a comma or dot is a fault. */
export function chooseReading(sample: string, marks?: "digits" | "separators"): Reading {
  const armoured = OPENINGS.some((opening) => opening.test(sample));
  const plain = { armoured, digits: "", separators: "" };
  if (marks) return { ...plain, [marks]: ",." };
  if (!/[.,]/.test(sample) || attempt(plain, sample).stop?.kind !== "mark") return plain;

  // They are digits only in alphabets that have no other spelling for them.
  const data = armoured ? "" : sample.replace(/^.*;base64,/, "");
  const digits = (/[+-]/.test(data) ? "" : ".") + (/[/_]/.test(data) ? "" : ",");
  const readings = [{ ...plain, digits }, { ...plain, separators: ",." }];
  const [asDigits, asSeparators] = readings.map((reading) => {
    const { stop, syntax: { checker: { endings } } } = attempt(reading, sample);
    return !stop && !endings.has("odd") && endings.size < 2 ? endings : undefined;
  });
  if (!asSeparators) return asDigits ? readings[0] : plain;
  if (asDigits) return { ...readings[0], doubtful: true };
  return asSeparators.has("unpadded") ? plain : readings[1];
}

/** What to add to the refusal of `fault`: lenient, only if what it leaves is sound base64. */
export function adviceFor(fault: Fault, reading: Reading, sample: string): string {
  if (sample.length === SAMPLE) {
    const early = !reading.armoured && fault.offset < SAMPLE;
    return early ? `. If armour follows, the text before it passes ${SAMPLE_LIMIT}` : "";
  }
  const near = reading.armoured ? sample.split(/\r\n?|\n/)[fault.line - 1] : sample;
  const words = near.match(/(?<![\w+/])[A-Za-z]{3,}\d{0,3}(?![\w+/])/g) ?? [];
  if (words.some(isName)) return "";
  const { stop, syntax: { checker: { endings }, blocks } } = attempt(reading, sample, "illegal");
  // Without padding, a digit that was overwritten shows only in what comes out.
  const shifted = endings.has("unpadded") && blocks.take().some((byte) => byte < 9 || byte > 126);
  return stop || shifted || endings.has("odd") ? "" : ", or turn on lenient to skip it";
}

/** Reads `sample` up to the first fault that is not `tolerated`. */
function attempt(
  reading: Reading,
  sample: string,
  tolerated?: Fault["kind"],
): { syntax: Syntax; stop?: Fault } {
  let stop: Fault | undefined;
  const syntax = new Syntax(reading, (fault) => {
    if (fault.kind !== tolerated) throw stop = fault;
  });
  try {
    syntax.read(sample, sample.length < SAMPLE);
  } catch (error) {
    if (error !== stop) throw error;
  }
  return { syntax, stop };
}

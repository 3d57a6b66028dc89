import { quote, validate, valueAt } from "../../core/mod.ts";
import {
  MAX_LABEL,
  PLACEHOLDER,
  type Rule,
  type SignalRequest,
  signalRequest,
  WHOLE_PLACEHOLDER,
} from "./schema.ts";

/** The value at a path such as `build.status`. The empty path is the payload itself. */
export function fieldOf(payload: unknown, path: string): unknown {
  return valueAt(payload, path === "" ? [] : path.split("."));
}

/** Puts an event's fields into a rule's texts. */
export class Filler {
  /** Why some braces were left as they are. An alarm is shown even so. */
  fault: string | undefined;
  #payload: unknown;

  constructor(payload: unknown) {
    this.#payload = payload;
  }

  text(template: string, escape: (text: string) => string = String): string {
    return template.replace(PLACEHOLDER, (whole, path) => {
      const value = fieldOf(this.#payload, path);
      if (value !== undefined && typeof value !== "object") {
        return escape(String(value).toWellFormed());
      }
      this.fault ??= `the event has no text or number at ${quote(path)}`;
      return whole;
    });
  }

  /** The signal that a rule asks for. Throws if its pattern or key makes none. */
  signal(
    { pattern, color, key, label, link, ...rest }: NonNullable<Rule["signal"]>,
  ): SignalRequest {
    const { shape } = signalRequest;
    const filled = typeof pattern === "string"
      ? this.#whole(pattern) ?? this.text(pattern)
      : pattern;
    if (this.fault) throw new Error(this.fault);
    return validate(signalRequest, {
      ...rest,
      pattern: filled,
      key: key && this.text(key),
      // Another node's signal may have none of these.
      color: shape.color.safeParse(this.#whole(color) ?? color).data,
      label: (this.#isWhole(label) ? String(this.#whole(label) ?? "") : label && this.text(label))
        ?.slice(0, MAX_LABEL).toWellFormed() || undefined,
      link: shape.link.safeParse(
        this.#isWhole(link) ? this.#whole(link) : link && this.text(link, encodeURIComponent),
      ).data,
    });
  }

  #isWhole(template: string | undefined): boolean {
    return WHOLE_PLACEHOLDER.test(template ?? "");
  }

  #whole(template: string | undefined): unknown {
    return this.#isWhole(template) ? fieldOf(this.#payload, template!.slice(1, -1)) : undefined;
  }
}

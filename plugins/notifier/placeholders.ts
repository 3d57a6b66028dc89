import { quote, validate, valueAt } from "../../core/mod.ts";
import {
  MAX_LABEL_LENGTH,
  PLACEHOLDER,
  type SignalRequest,
  signalRequest,
  type SignalTemplate,
  SOLE_PLACEHOLDER,
} from "./schema.ts";

/** Returns the value at a path such as `build.status`. The empty path means the payload itself. */
export function fieldOf(payload: unknown, path: string): unknown {
  return valueAt(payload, path === "" ? [] : path.split("."));
}

/**
 * Fills the placeholders in a rule with the fields of one event. With the payload `{"unread": 3}`,
 * the template `count:{unread}` becomes `count:3`.
 *
 * If a template is nothing but one placeholder, such as `{pattern}`, a signal gets the field's
 * value with its type, which can be a list of frames.
 */
export class PlaceholderFiller {
  /** If a placeholder could not be filled, this is the reason. Only the first failure is kept. */
  error: string | undefined;
  #payload: unknown;

  constructor(payload: unknown) {
    this.#payload = payload;
  }

  /**
   * Fills a template. If a field is missing or is an object, its placeholder stays in the text, and
   * `error` is set.
   */
  text(template: string, escape: (text: string) => string = String): string {
    return template.replace(PLACEHOLDER, (placeholder, path) => {
      const value = fieldOf(this.#payload, path);
      if (value !== undefined && typeof value !== "object") {
        return escape(String(value).toWellFormed());
      }
      this.error ??= `the event has no text or number at ${quote(path)}`;
      return placeholder;
    });
  }

  /**
   * Builds the signal that a rule describes. Throws if the pattern or the key is invalid. An
   * invalid or missing colour, label or link is left out, so that the signal still shows. Those
   * fields are often missing when a rule copies another node's signal.
   */
  signal({ pattern, color, key, label, link, ...otherFields }: SignalTemplate): SignalRequest {
    const filledPattern = this.#pattern(pattern);
    if (this.error) throw new Error(this.error);
    return validate(signalRequest, {
      ...otherFields,
      pattern: filledPattern,
      key: key && this.text(key),
      color: signalRequest.shape.color.safeParse(this.#rawValue(color) ?? color).data,
      label: this.#label(label),
      link: this.#link(link),
    });
  }

  #pattern(template: SignalTemplate["pattern"]): unknown {
    if (typeof template !== "string") return template;
    return this.#rawValue(template) ?? this.text(template);
  }

  #label(template: string | undefined): string | undefined {
    if (!template) return undefined;
    const label = SOLE_PLACEHOLDER.test(template)
      ? String(this.#rawValue(template) ?? "")
      : this.text(template);
    return label.slice(0, MAX_LABEL_LENGTH).toWellFormed() || undefined;
  }

  #link(template: string | undefined): string | undefined {
    if (!template) return undefined;
    const link = SOLE_PLACEHOLDER.test(template)
      ? this.#rawValue(template)
      : this.text(template, encodeURIComponent);
    return signalRequest.shape.link.safeParse(link).data;
  }

  /** Returns the field's value if `template` is nothing but one placeholder, or else undefined. */
  #rawValue(template: string | undefined): unknown {
    if (!template || !SOLE_PLACEHOLDER.test(template)) return undefined;
    return fieldOf(this.#payload, template.slice(1, -1));
  }
}

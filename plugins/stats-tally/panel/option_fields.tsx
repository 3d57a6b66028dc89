import type { ComponentChildren, VNode } from "preact";
import { type Problem, Select, TextField } from "../../../core/panel/mod.ts";
import type { OptionFormatter, TableQuery } from "../csv/options.ts";
import { formatPhrase, type Phrase } from "../csv/phrase.ts";
import type { Notes } from "../notes.ts";

/** The text of each option. An empty option is not sent, so the service detects its value. */
type Options = Record<keyof TableQuery, string>;

const FIELDS: Record<
  Exclude<keyof Options, "lenient">,
  { label: string; placeholder?: string; choices?: string[] }
> = {
  column: { label: "Column" },
  weights: { label: "Weights", placeholder: "none" },
  timestamps: { label: "Times", placeholder: "none" },
  delimiter: { label: "Delimiter", choices: ["comma", "semicolon", "tab", "bar", "space", "none"] },
  header: { label: "Header line" },
  decimal: { label: "Decimal mark", choices: ["point", "comma"] },
  comments: { label: "Lines with #", choices: ["skip", "data"] },
  summaries: { label: "Rows like Total", choices: ["skip", "data"] },
};
const NAMES = Object.keys(FIELDS) as (keyof typeof FIELDS)[];

export const NO_OPTIONS = Object.fromEntries(
  [...NAMES, "lenient"].map((name) => [name, ""]),
) as Options;

/** Shows `children`, followed by the fields for the options of the CSV reader. */
export function OptionFields({ options, onChange, children }: {
  options: Options;
  onChange(change: Partial<Options>): void;
  children: ComponentChildren;
}): VNode {
  return (
    <>
      <div class="tally-fields">
        {children}
        {NAMES.map((name) => {
          const { label, placeholder = "automatic", choices } = FIELDS[name];
          const edit = (value: string): void => onChange({ [name]: value });
          const field = { label, value: options[name] };
          return choices
            ? (
              <Select
                key={name}
                {...field}
                options={[["", placeholder], ...choices.map((choice) => [choice, choice] as const)]}
                onChange={edit}
              />
            )
            : <TextField key={name} {...field} placeholder={placeholder} onInput={edit} />;
        })}
      </div>
      <label class="row">
        <input
          type="checkbox"
          checked={options.lenient !== ""}
          onChange={(event) => onChange({ lenient: event.currentTarget.checked ? "true" : "" })}
        />
        Skip rows without a number
      </label>
    </>
  );
}

/** Names an option by the label of its field. */
const asField: OptionFormatter = (name, value) =>
  name === "lenient" ? "the checkbox" : `“${FIELDS[name].label}: ${value}”`;

/** Returns the message of `problem`, with any options named as the fields of this form. */
export function formatProblem({ message, extra }: Problem): string {
  if (!extra.fixParts) return message;
  return `${extra.cause} ${formatPhrase(extra.fixParts as Phrase, asField)}`;
}

/** Returns the notes of a response as one text, with any options named as fields. */
export function formatNotes({ notes, noteParts }: Notes): string {
  return (noteParts ?? notes).map((note) => formatPhrase(note, asField)).join(" ");
}

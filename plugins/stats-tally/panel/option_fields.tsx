import type { ComponentChildren, VNode } from "preact";
import { Select, TextField } from "../../../core/panel/mod.ts";
import type { TableQuery } from "../csv/options.ts";

/** Each option as it stands in the query; an empty one is left to the service. */
type Options = Record<keyof TableQuery, string>;

const FIELDS: Record<
  Exclude<keyof Options, "lenient">,
  { label: string; blank?: string; choices?: string[] }
> = {
  column: { label: "Column" },
  weights: { label: "Weights", blank: "none" },
  timestamps: { label: "Times", blank: "none" },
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

/** The fields that say how to read a table, after `children`. */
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
          const { label, blank = "automatic", choices } = FIELDS[name];
          const edit = (value: string): void => onChange({ [name]: value });
          const field = { label, value: options[name] };
          return choices
            ? (
              <Select
                key={name}
                {...field}
                options={[["", blank], ...choices.map((one) => [one, one] as const)]}
                onChange={edit}
              />
            )
            : <TextField key={name} {...field} placeholder={blank} onInput={edit} />;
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

/** The service names its options as a query string, and here they are fields. */
export function inFormWords(message: string): string {
  return NAMES.reduce(
    (text, name) =>
      text.replace(new RegExp(`\\?${name}=(\\w+)`, "g"), `“${FIELDS[name].label}: $1”`),
    message.replaceAll("?lenient=true", "the checkbox"),
  );
}

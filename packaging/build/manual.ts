/** Generates the man page and the shell completions from the help text of each command. @module */

import { COMMANDS } from "../../cli/commands.ts";
import { EXIT_CODES_HELP } from "../../cli/mod.ts";
import { VERSION } from "../../core/version.ts";
import manifest from "../../package.json" with { type: "json" };

/** Matches a line such as `  -d, --flag VALUE  Text`, and captures `flag`, `VALUE` and `Text`. */
const FLAG_LINE = /^ {2}(?:-\w, )?--([\w-]+)(?: (\S+))? +(\S.*)$/gm;

const commands = await Promise.all(
  Object.entries(COMMANDS).map(async ([name, { summary, load }]) => {
    const { help } = await load();
    const flags = Array.from(help.matchAll(FLAG_LINE), ([, flag, value, description]) => {
      return { flag, takesValue: value !== undefined, description };
    });
    // A verb is a lowercase first argument in the usage, as in `token list | create NAME SCOPE`.
    const verbs = help.split("\n\n")[0].match(RegExp(`(?<=(blinkbus ${name}|\\|) )[a-z]+`, "g"));
    flags.push({ flag: "help", takesValue: false, description: "Describe the command" });
    return { name, summary, help, flags, verbs: verbs?.join(" ") ?? "" };
  }),
);

const shellQuote = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

const escapeRoff = (text: string): string =>
  text.replaceAll("\\", "\\e").replaceAll("-", "\\-").replaceAll("'", "\\(aq")
    .replaceAll("…", "...").replace(/^\./gm, "\\&.");

/** Converts a command's help to roff paragraphs, which `man` can wrap to any width. */
function helpToRoff(help: string): string {
  return help.replace(/^Usage: /, "").split("\n\n").map((paragraph, index) => {
    if (index === 0) {
      return escapeRoff(paragraph).replace(/^ */gm, ".B ").replaceAll("\n", "\n.br\n");
    }
    if (!paragraph.startsWith("  -")) return `.PP\n${escapeRoff(paragraph)}`;
    return paragraph.replace(/\n {3,}/g, " ")
      .replace(FLAG_LINE, (line, _flag, _value, description) => {
        const flagWithValue = line.slice(0, -description.length).trim();
        return `.TP\n.B ${escapeRoff(flagWithValue)}\n${escapeRoff(description)}`;
      });
  }).join("\n");
}

/** The roff source of the man page blinkbus(1). */
export const MAN_PAGE: string = `.TH BLINKBUS 1 "" "blinkbus ${VERSION}"
.SH NAME
blinkbus \\- ${manifest.description.replace(/^M/, "m")}
.SH SYNOPSIS
.B blinkbus
COMMAND [flags]
.SH COMMANDS
${commands.map(({ name, help }) => `.SS ${escapeRoff(name)}\n${helpToRoff(help)}`).join("\n")}
.SH EXIT STATUS
${EXIT_CODES_HELP}
.SH FILES
.TP
.I /etc/default/blinkbus
May set BLINKBUS_FLAGS, the system service's flags.
.TP
.I /var/lib/blinkbus
Its settings, token and plugins.
.SH SEE ALSO
The manual begins at /usr/share/doc/blinkbus/README.md.
`;

/** The completion script for each shell, by its path relative to /usr/share. */
export const COMPLETIONS: Record<string, string> = {
  "bash-completion/completions/blinkbus": `_blinkbus() {
  local word=\${COMP_WORDS[COMP_CWORD]} flags='--help --version' words=
  ((COMP_CWORD == 1)) && words='${commands.map(({ name }) => name).join(" ")}'
  ((COMP_CWORD > 1)) && case \${COMP_WORDS[1]} in
${
    commands.map(({ name, flags, verbs }) =>
      `    ${name}) flags='${flags.map(({ flag }) => `--${flag}`).join(" ")}' words='${verbs}' ;;`
    ).join("\n")
  }
  esac
  ((COMP_CWORD > 2)) && words=
  [[ $word == -* ]] && words=$flags
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}
complete -o default -F _blinkbus blinkbus
`,
  "zsh/vendor-completions/_blinkbus": `#compdef blinkbus
local -a commands=(${
    commands.map(({ name, summary }) => shellQuote(`${name}:${summary}`)).join(" ")
  })
((CURRENT == 2)) && { _describe command commands; return }
shift words; ((CURRENT--))
case $words[1] in
${
    commands.map(({ name, flags, verbs }) => {
      const specs = flags.map(({ flag, takesValue, description }) =>
        `--${flag}[${description.replace(/[[\]\\]/g, "\\$&")}]${takesValue ? ":value:_files" : ""}`
      );
      if (verbs) specs.push(`1:verb:(${verbs})`);
      return `  ${name}) _arguments -S ${[...specs, "*:file:_files"].map(shellQuote).join(" ")} ;;`;
    }).join("\n")
  }
esac
`,
  "fish/vendor_completions.d/blinkbus.fish": commands.flatMap(({ name, summary, flags, verbs }) => {
    const condition = `-n '__fish_seen_subcommand_from ${name}'`;
    return [
      `-f -n __fish_use_subcommand -a ${name} -d ${shellQuote(summary)}`,
      ...verbs && [`-f ${condition} -n '__fish_is_nth_token 2' -a '${verbs}'`],
      ...flags.map(({ flag, takesValue, description }) =>
        `${condition} -l ${flag}${takesValue ? " -r" : ""} -d ${shellQuote(description)}`
      ),
    ];
  }).map((line) => `complete -c blinkbus ${line}\n`).join(""),
};

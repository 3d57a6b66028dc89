import { quote } from "../../../../core/mod.ts";
import {
  type Interpreter,
  type KnownProgram,
  knownProgram,
  type Wrapper,
} from "./known_programs.ts";

/** The values that can hold any text. An amount is a number. */
const TEXT_VALUE = /\{(action|device|text)\}/;

/** Variables whose content chooses or configures the code that a program runs. */
const CODE_VARIABLE =
  /^(ENV|HOME|IFS|ZDOTDIR|PS\d|PROMPT\w*|BROWSER|VISUAL|(BASH|SHELL|LD_|DYLD_|PYTHON|PERL|RUBY|GEM_|NODE_|DENO_|BUN_|LUA_|PHP|TCL|GIT_|SUDO_|XDG_|LESS).*|.*(PATH|PAGER|EDITOR|COMMAND|OPTIONS|OPTS|ASKPASS))$/is;

/** Options with which programs such as `find` take a command. */
const COMMAND_OPTION = /^--?(exec|execdir|ok|okdir|to-command|checkpoint-action|rsh)$/;

/** Settings of git that can hold a command. */
const GIT_COMMAND_SETTING = /^(alias|core|credential|diff|filter|pager|merge)\.[^=]+=/;

/**
 * Why a value in `argv` could run as code, if it could. A known interpreter must have one of the
 * shapes that make the value an argument to a script, and a known wrapper must run a fixed program.
 * `filled` is `argv` with its values, once those are known. No message repeats a value.
 */
export function checkCommandLine(argv: string[], filled = argv): string | undefined {
  const lastValue = argv.findLastIndex((word) => TEXT_VALUE.test(word));
  return lastValue < 0 ? undefined : new CommandLine(argv, filled, lastValue).check();
}

/** Reads the words once, from left to right, up to the last one that takes a value. */
class CommandLine {
  #argv: string[];
  #filled: string[];
  #lastValue: number;
  #at = 0;
  /** Whether the program that is being read has been given `--`. */
  #optionsEnded = false;

  constructor(argv: string[], filled: string[], lastValue: number) {
    this.#argv = argv;
    this.#filled = filled;
    this.#lastValue = lastValue;
  }

  check(): string | undefined {
    let isProgram = true;
    let isPlain = false;
    while (!this.#done) {
      if (isProgram && this.#hasValue) {
        return "the program cannot take a value, only its arguments.";
      }
      const name = this.#word;
      const known: KnownProgram | undefined = isPlain || this.#hasValue
        ? undefined
        : knownProgram(name, isProgram);
      if (known?.kind === "evaluator") {
        const fix = known.fix ??
          "Run a script of your own, which reads the environment variable NAME.";
        return this.#refusal(`${quote(name)} would run ${this.#value} as code.`, fix);
      }
      let fault: string | undefined;
      if (known?.kind === "interpreter") fault = this.#readInterpreter(known);
      else if (known?.kind === "wrapper") fault = this.#readWrapper(known);
      else {
        // For find, ";" and "+" end a command, and another may follow.
        isPlain = known?.kind === "plain" || isPlain && name !== ";" && name !== "+";
        fault = this.#readArgument(isPlain);
      }
      if (fault) return fault;
      isProgram = known?.kind === "wrapper" || !isPlain && COMMAND_OPTION.test(name);
    }
  }

  get #done(): boolean {
    return this.#at > this.#lastValue;
  }

  get #word(): string {
    return this.#argv[this.#at];
  }

  get #hasValue(): boolean {
    return TEXT_VALUE.test(this.#word);
  }

  /** The next value from the current word on, such as `{text}`. */
  get #value(): string {
    const word = this.#argv.slice(this.#at).find((word) => TEXT_VALUE.test(word))!;
    return TEXT_VALUE.exec(word)![0];
  }

  /** Reads a word that is data, unless its value makes it an option or it is a command itself. */
  #readArgument(isPlain: boolean): string | undefined {
    const word = this.#word;
    if (word === "--") this.#optionsEnded = true;
    if (this.#hasValue) {
      const becomesOption = this.#filled[this.#at].startsWith("-") && !/^(-|\{amount\})/.test(word);
      if (becomesOption && !this.#optionsEnded) {
        return `the program would take ${this.#value} for an option. Put "--" before it.`;
      }
      const [, program] = /^(?:--?[\w-]+=)?(\S+)\s+(?:-\w|\/c\b)/.exec(word) ?? [];
      const isCommand = program && knownProgram(program, false) ||
        COMMAND_OPTION.test(word.split("=")[0]) || GIT_COMMAND_SETTING.test(word);
      if (!isPlain && isCommand) {
        return this.#refusal(
          `${this.#value} is inside a command, and would run as code.`,
          'Use "$NAME" there.',
        );
      }
    }
    this.#at++;
  }

  /** Reads an interpreter, its options and its script. The script's arguments come next. */
  #readInterpreter(syntax: Interpreter): string | undefined {
    const { scriptOptions, attachedScripts, scriptOperand, unsafeScripts, optionsEnd } = syntax;
    const name = this.#argv[this.#at++];
    const refuse = (cause: string): string => {
      const read = syntax.variable
        ? `use ${syntax.variable}`
        : "read the environment variable NAME";
      const example = syntax.namesScript ? `, as in sh -c 'echo "$1"' sh ${this.#value}` : "";
      return this.#refusal(
        cause,
        `Pass it as an argument after a script${example}, or ${read} in the script.`,
      );
    };
    const asCode = (): string => refuse(`${quote(name)} could run ${this.#value} as code.`);
    let hasScript = false;
    let isInline = false;
    this.#optionsEnded = false;
    while (!this.#done) {
      const word = this.#word;
      const isOption = !this.#optionsEnded && (/^[-+]/.test(word) || takesOption(syntax, word));
      if (!isOption && hasScript) {
        if (optionsEnd !== "never" && optionsEnd !== "file") return;
        const fault = this.#readArgument(true);
        if (fault) return fault;
        continue;
      }
      if (this.#hasValue) return asCode();
      this.#at++;
      if (!isOption) {
        const isScript = !word.startsWith("-") && scriptOperand?.test(word) !== false;
        if (!isScript || unsafeScripts?.test(word)) return asCode();
        hasScript = true;
        if (optionsEnd === "never") continue;
        if (syntax.namesScript && isInline && !this.#hasValue && this.#word !== "--") this.#at++;
        return;
      }
      if (word === "--") this.#optionsEnded = true;
      else if (scriptOptions?.test(word) || syntax.settings?.test(word)) {
        // Interpreters differ on whether a word with a dash is this option's, or the next option.
        if (this.#hasValue || this.#word.startsWith("-")) return asCode();
        if (scriptOptions?.test(word)) {
          if (unsafeScripts?.test(this.#word)) return asCode();
          hasScript = true;
        }
        this.#at++;
      } else if (attachedScripts?.test(word)) hasScript = true;
      else if (!syntax.flags?.test(word)) {
        return refuse(
          `with the option ${quote(word)}, ${quote(name)} could run ${this.#value} as code.`,
        );
      }
      isInline ||= /^-[a-zC]*c/.test(word);
      if (hasScript && optionsEnd === "script") return;
    }
  }

  /** Reads a wrapper and its options. The program that it runs comes next. */
  #readWrapper({ flags, settings, operands = 0, assigns }: Wrapper): string | undefined {
    const name = this.#argv[this.#at++];
    const refuse = (cause: string): string =>
      this.#refusal(
        cause,
        "Pass it as an argument after the program that is run, " +
          "or read the environment variable NAME in that program.",
      );
    const misplaced = (): string => refuse(`${this.#value} could choose what ${quote(name)} runs.`);
    let takesOptions = true;
    this.#optionsEnded = false;
    while (!this.#done) {
      const word = this.#word;
      const variable = assigns ? /^(\w+)=/.exec(word)?.[1] : undefined;
      if (this.#hasValue && (!variable || CODE_VARIABLE.test(variable))) return misplaced();
      if (word.startsWith("-")) {
        const isSetting = settings?.test(word);
        if (!takesOptions || word !== "--" && !isSetting && !flags?.test(word)) {
          return refuse(
            `with the option ${quote(word)}, ${quote(name)} could run ${this.#value} as code.`,
          );
        }
        takesOptions = word !== "--";
        if (isSetting) this.#at++;
        if (this.#hasValue) return misplaced();
      } else if (operands > 0) {
        operands--;
        takesOptions = false;
      } else if (!(assigns && word.includes("="))) return;
      this.#at++;
    }
  }

  /** In `fix`, `NAME` stands for the environment variable of the next value. */
  #refusal(cause: string, fix: string): string {
    const name = this.#value.slice(1, -1);
    return `${cause} ${fix.replaceAll("NAME", `BLINKBUS_${name.toUpperCase()}`)}`;
  }
}

/** Whether `word` is one of the interpreter's options, which include subcommands such as `run`. */
function takesOption({ flags, scriptOptions }: Interpreter, word: string): boolean {
  return Boolean(flags?.test(word) || scriptOptions?.test(word));
}

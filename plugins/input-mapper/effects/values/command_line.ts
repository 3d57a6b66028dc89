/**
 * Checks that no value (a placeholder such as `{text}`) in a command line can run as code. Programs
 * start without a shell, so the risk comes from programs that run their own arguments.
 * known_programs.ts lists those. program_syntax.ts defines *interpreter*, *wrapper*, *evaluator*,
 * *plain program* and *operand*.
 *
 * ```
 * notify-send {text}                accepted: an argument of an ordinary program
 * sh -c 'echo "$1"' sh {text}       accepted: an argument of a fixed script
 * sh -c 'echo {text}'               refused: part of the script
 * sudo {text}                       refused: chooses the program
 * ssh host echo {text}              refused: the remote shell runs it
 * ```
 *
 * @module
 */

import { quote } from "../../../../core/mod.ts";
import { findProgram } from "./known_programs.ts";
import type { Evaluator, Interpreter, ProgramSyntax, Wrapper } from "./program_syntax.ts";

/** The error message for a value in the name of the program to run. */
export const VALUE_IN_PROGRAM =
  "the program's name cannot contain a value. Move the value to an argument.";

/** Matches the values that can hold any text. `{amount}` is always a number, so it is harmless. */
const TEXT_VALUE = /\{(action|device|text)\}/;

/** Matches the environment variables that choose or configure the code that a program runs. */
const CODE_VARIABLE =
  /^(ENV|HOME|IFS|ZDOTDIR|PS\d|PROMPT\w*|BROWSER|VISUAL|(BASH|SHELL|LD_|DYLD_|PYTHON|PERL|RUBY|GEM_|NODE_|DENO_|BUN_|LUA_|PHP|TCL|GIT_|SUDO_|XDG_|LESS).*|.*(PATH|PAGER|EDITOR|COMMAND|OPTIONS|OPTS|ASKPASS))$/is;

/** Matches the options that give a command to a program such as `find` or `tar`. */
const COMMAND_OPTION = /^--?(exec|execdir|ok|okdir|to-command|checkpoint-action|rsh)$/;

/** Matches the git settings that can hold a command, such as `alias.q=!ls`. */
const GIT_COMMAND_SETTING = /^(alias|core|credential|diff|filter|pager|merge)\.[^=]+=/;

/** Matches a word that is a whole command, such as `bash -c '…'`, and captures its program. */
const QUOTED_COMMAND = /^(?:--?[\w-]+=)?(\S+)\s+(?:-\w|\/c\b)/;

/** Matches a shell's `-c` option, alone or combined with others as in `-ec`. */
const INLINE_CODE_OPTION = /^-[a-zC]*c/;

/**
 * Returns why a value in `argv` could run as code, or undefined if none can. When the action fires,
 * pass the filled-in words as `filledArgv`, so that a value that looks like an option is refused
 * too. Messages never include the content of a value, which may be private.
 */
export function checkCommandLine(argv: string[], filledArgv = argv): string | undefined {
  const lastValueIndex = argv.findLastIndex((word) => TEXT_VALUE.test(word));
  if (lastValueIndex < 0) return undefined;
  return new CommandLineChecker(argv, filledArgv, lastValueIndex).check();
}

/**
 * Reads the words once, from left to right, up to the last word that contains a value. Each `read`
 * method consumes some words, and returns an error message if they are unsafe.
 */
class CommandLineChecker {
  #argv: string[];
  #filledArgv: string[];
  #lastValueIndex: number;
  /** The index of the current word. */
  #index = 0;
  /** Whether the current program has been given `--`, after which it reads no options. */
  #optionsEnded = false;
  /** The word that names the script in `sh -c CODE NAME`, once it has been read. */
  #scriptName: string | undefined;

  constructor(argv: string[], filledArgv: string[], lastValueIndex: number) {
    this.#argv = argv;
    this.#filledArgv = filledArgv;
    this.#lastValueIndex = lastValueIndex;
  }

  check(): string | undefined {
    let expectsProgram = true;
    // The arguments of a plain program, such as echo, are data even if they name an interpreter.
    let inPlainProgram = false;
    while (!this.#isDone) {
      if (expectsProgram && this.#wordHasValue) return VALUE_IN_PROGRAM;
      const word = this.#word;
      const mayBeProgram = !inPlainProgram && !this.#wordHasValue;
      const syntax: ProgramSyntax | undefined = mayBeProgram
        ? findProgram(word, expectsProgram)
        : undefined;
      if (syntax?.kind === "plain") inPlainProgram = true;
      // In the arguments of find, ";" and "+" end a command, and another command may follow.
      if (word === ";" || word === "+") inPlainProgram = false;

      let error: string | undefined;
      if (syntax?.kind === "evaluator") error = this.#evaluatorError(word, syntax);
      else if (syntax?.kind === "interpreter") error = this.#readInterpreter(syntax);
      else if (syntax?.kind === "wrapper") error = this.#readWrapper(syntax);
      else error = this.#readArgument({ mayBeCommand: !inPlainProgram });
      if (error) return error;
      expectsProgram = syntax?.kind === "wrapper" || (!inPlainProgram && COMMAND_OPTION.test(word));
    }
  }

  get #isDone(): boolean {
    return this.#index > this.#lastValueIndex;
  }

  get #word(): string {
    return this.#argv[this.#index];
  }

  get #wordHasValue(): boolean {
    return TEXT_VALUE.test(this.#word);
  }

  /** The first value in the current word or after it, such as `{text}`. */
  get #nextValue(): string {
    const word = this.#argv.slice(this.#index).find((word) => TEXT_VALUE.test(word))!;
    return TEXT_VALUE.exec(word)![0];
  }

  /** Returns the current word, and moves to the next. */
  #takeWord(): string {
    return this.#argv[this.#index++];
  }

  /** Reads one argument. It is unsafe if a value makes it an option, or is inside a command. */
  #readArgument({ mayBeCommand }: { mayBeCommand: boolean }): string | undefined {
    const word = this.#word;
    if (word === "--") this.#optionsEnded = true;
    if (this.#wordHasValue) {
      // The user may have written the dash, or it may be the sign of a negative amount.
      const expectsDash = word.startsWith("-") || word.startsWith("{amount}");
      const becomesOption = this.#filledArgv[this.#index].startsWith("-") && !expectsDash;
      if (becomesOption && !this.#optionsEnded) {
        // After a script's name, an added "--" would become the script's first argument.
        const fix = this.#scriptName === undefined
          ? 'Put "--" before it.'
          : `Write "--" in place of ${quote(this.#scriptName)} after the script.`;
        return `the program would mistake ${this.#nextValue} for an option. ${fix}`;
      }
      if (mayBeCommand && containsCommand(word)) {
        const cause = `${this.#nextValue} is inside a command, and would run as code.`;
        return this.#errorMessage(cause, 'Use "$NAME" there.');
      }
    }
    this.#index++;
  }

  /** Reads an interpreter, its options and its script. No value may come before the script ends. */
  #readInterpreter(syntax: Interpreter): string | undefined {
    const { optionsEnd } = syntax;
    const name = this.#takeWord();
    let hasScript = false;
    let hasInlineCode = false;
    this.#optionsEnded = false;
    while (!this.#isDone) {
      const isOption = !this.#optionsEnded && isInterpreterOption(syntax, this.#word);
      if (!isOption && hasScript) {
        // This is an argument of the script. Most interpreters read no more options from here on.
        if (optionsEnd !== "never" && optionsEnd !== "after-file") return undefined;
        const error = this.#readArgument({ mayBeCommand: false });
        if (error) return error;
        continue;
      }

      if (this.#wordHasValue) return this.#interpreterError(name, syntax);
      const word = this.#takeWord();
      if (isOption) {
        const kind = this.#classifyOption(syntax, word);
        if (kind === "unsafe") return this.#interpreterError(name, syntax);
        if (kind === "unknown") return this.#interpreterError(name, syntax, word);
        hasScript ||= kind === "script";
        hasInlineCode ||= INLINE_CODE_OPTION.test(word);
        if (hasScript && optionsEnd === "after-script") return undefined;
      } else {
        // The first operand must be the script.
        if (!isSafeScriptOperand(syntax, word)) return this.#interpreterError(name, syntax);
        hasScript = true;
        if (optionsEnd === "never") continue;
        if (syntax.takesScriptName && hasInlineCode) this.#skipScriptName();
        return undefined;
      }
    }
  }

  /** Classifies the interpreter's option that was just read, and consumes its argument, if any. */
  #classifyOption(
    syntax: Interpreter,
    option: string,
  ): "script" | "harmless" | "unsafe" | "unknown" {
    if (option === "--") {
      this.#optionsEnded = true;
      return "harmless";
    }
    const givesScript = syntax.scriptOptions?.test(option);
    if (givesScript || syntax.optionsWithArgument?.test(option)) {
      // Interpreters disagree on whether a word with a dash is the argument or the next option.
      if (this.#wordHasValue || this.#word.startsWith("-")) return "unsafe";
      if (givesScript && syntax.unsafeScripts?.test(this.#word)) return "unsafe";
      this.#index++;
      return givesScript ? "script" : "harmless";
    }
    if (syntax.attachedScripts?.test(option)) return "script";
    return syntax.flags?.test(option) ? "harmless" : "unknown";
  }

  /** Skips the second `sh` in `sh -c CODE sh {text}`, which would look like another interpreter. */
  #skipScriptName(): void {
    if (!this.#wordHasValue && this.#word !== "--") this.#scriptName = this.#takeWord();
  }

  /** Reads a wrapper and its own arguments, and stops at the program that it runs. */
  #readWrapper(syntax: Wrapper): string | undefined {
    const { flags, optionsWithArgument, takesAssignments } = syntax;
    const name = this.#takeWord();
    let operandsLeft = syntax.operandCount ?? 0;
    let acceptsOptions = true;
    this.#optionsEnded = false;
    while (!this.#isDone) {
      const word = this.#word;
      if (this.#wordHasValue && !(takesAssignments && isSafeAssignment(word))) {
        return this.#wrapperError(name);
      }
      if (word.startsWith("-")) {
        const hasArgument = optionsWithArgument?.test(word);
        const isAllowed = word === "--" || hasArgument || flags?.test(word);
        if (!acceptsOptions || !isAllowed) return this.#wrapperError(name, word);
        acceptsOptions = word !== "--";
        if (hasArgument) this.#index++;
        if (this.#wordHasValue) return this.#wrapperError(name);
      } else if (operandsLeft > 0) {
        operandsLeft--;
        acceptsOptions = false;
      } else {
        const isAssignment = takesAssignments && word.includes("=");
        if (!isAssignment) return undefined;
      }
      this.#index++;
    }
  }

  #evaluatorError(name: string, { fix }: Evaluator): string {
    return this.#errorMessage(
      `${quote(name)} would run ${this.#nextValue} as code.`,
      fix ?? "Run a script of your own, which reads the environment variable NAME.",
    );
  }

  #interpreterError(name: string, syntax: Interpreter, unknownOption?: string): string {
    const value = this.#nextValue;
    const example = syntax.takesScriptName ? `, as in sh -c 'echo "$1"' sh ${value}` : "";
    const alternative = syntax.variableSyntax
      ? `use ${syntax.variableSyntax}`
      : "read the environment variable NAME";
    return this.#errorMessage(
      this.#couldRunAsCode(name, unknownOption),
      `Pass it as an argument after a script${example}, or ${alternative} in the script.`,
    );
  }

  #wrapperError(name: string, unknownOption?: string): string {
    const cause = unknownOption
      ? this.#couldRunAsCode(name, unknownOption)
      : `${this.#nextValue} could choose what ${quote(name)} runs.`;
    return this.#errorMessage(
      cause,
      "Pass it as an argument after the program that is run, " +
        "or read the environment variable NAME in that program.",
    );
  }

  #couldRunAsCode(name: string, unknownOption?: string): string {
    const condition = unknownOption ? `with the option ${quote(unknownOption)}, ` : "";
    return `${condition}${quote(name)} could run ${this.#nextValue} as code.`;
  }

  /** In `fixTemplate`, `NAME` stands for the next value's variable, such as `BLINKBUS_TEXT`. */
  #errorMessage(cause: string, fixTemplate: string): string {
    const valueName = this.#nextValue.slice(1, -1); // `{text}` without its braces.
    return `${cause} ${fixTemplate.replaceAll("NAME", `BLINKBUS_${valueName.toUpperCase()}`)}`;
  }
}

/** Whether one word contains a command, such as `bash -c '…'` or `--to-command=tee`. */
function containsCommand(word: string): boolean {
  const program = QUOTED_COMMAND.exec(word)?.[1];
  if (program && findProgram(program, false)) return true;
  return COMMAND_OPTION.test(word.split("=")[0]) || GIT_COMMAND_SETTING.test(word);
}

/** Whether `word` is an option. A listed subcommand, such as Deno's `run`, counts as one. */
function isInterpreterOption({ flags, scriptOptions }: Interpreter, word: string): boolean {
  return /^[-+]/.test(word) || Boolean(flags?.test(word) || scriptOptions?.test(word));
}

/** Whether an operand is a script, and that script does not run its own arguments. */
function isSafeScriptOperand({ scriptOperand, unsafeScripts }: Interpreter, word: string): boolean {
  if (word.startsWith("-") || unsafeScripts?.test(word)) return false;
  return scriptOperand?.test(word) ?? true;
}

/** Whether `word` assigns an environment variable that cannot change which code runs. */
function isSafeAssignment(word: string): boolean {
  const variable = /^(\w+)=/.exec(word)?.[1];
  return variable !== undefined && !CODE_VARIABLE.test(variable);
}

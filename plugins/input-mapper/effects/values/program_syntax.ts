/**
 * Describes how a program treats its arguments. An operand is an argument that is not an option.
 * Wherever these descriptions contain `NAME`, it stands for the environment variable that holds a
 * value, such as `BLINKBUS_TEXT`.
 *
 * @module
 */

/** The four kinds of known program. */
export type ProgramSyntax = Interpreter | Wrapper | Evaluator | PlainProgram;

/**
 * The options that are allowed before a value. Each pattern matches a whole word. Any other option
 * is refused, so a missing option can reject a safe command, but never accepts an unsafe one.
 */
interface AllowedOptions {
  /** Options that are complete in one word, such as `-x` or `--user=me`. */
  flags?: RegExp;
  /** Options whose argument is the next word, such as `-u` in `sudo -u me`. */
  optionsWithArgument?: RegExp;
}

/** A program, such as `python`, that runs a script and passes the later words to it as data. */
export interface Interpreter extends AllowedOptions {
  kind: "interpreter";
  /** Options whose next word is the script's code or file, such as `-e` in `perl -e CODE`. */
  scriptOptions?: RegExp;
  /** Options that contain the script in the same word, such as `-cprint(1)`. */
  attachedScripts?: RegExp;
  /** The pattern that the first operand must match to be the script. By default, any operand is. */
  scriptOperand?: RegExp;
  /** Scripts that run their own arguments as code, such as `timeit` in `python -m timeit`. */
  unsafeScripts?: RegExp;
  /**
   * Where the interpreter stops reading options, apart from `--`. By default, at the first operand.
   *
   * - `after-script`: right after the script, whether an option or an operand gave it.
   * - `after-file`: only after a script that an operand gave.
   * - `never`: options can come anywhere.
   */
  optionsEnd?: "after-script" | "after-file" | "never";
  /** Whether the word after the code of `-c` is just the script's name, which becomes `$0`. */
  takesScriptName?: boolean;
  /** How a script reads the environment variable `NAME`. Error messages suggest this. */
  variableSyntax?: string;
}

/** A program, such as `sudo`, that runs another program and passes the later words unchanged. */
export interface Wrapper extends AllowedOptions {
  kind: "wrapper";
  /** How many operands come before the program, such as the duration in `timeout 5 make`. */
  operandCount?: number;
  /** Whether assignments such as `LANG=C` may come before the program. */
  takesAssignments?: boolean;
}

/** A program, such as `ssh`, that turns its arguments into code. No place is safe for a value. */
export interface Evaluator {
  kind: "evaluator";
  /** What the user should do instead. */
  fix?: string;
}

/** A program, such as `echo`, that runs no argument, even if one is the name of an interpreter. */
interface PlainProgram {
  kind: "plain";
}

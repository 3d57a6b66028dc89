/**
 * The programs that may run an argument as code, each with its syntax. The fields are explained in
 * program_syntax.ts. Each key of a table lists program names, separated by spaces.
 *
 * @module
 */

import type { Evaluator, Interpreter, ProgramSyntax, Wrapper } from "./program_syntax.ts";

const interpreter = (syntax: Omit<Interpreter, "kind">): Interpreter => ({
  kind: "interpreter",
  ...syntax,
});
const wrapper = (syntax: Omit<Wrapper, "kind"> = {}): Wrapper => ({ kind: "wrapper", ...syntax });
const evaluator = (fix?: string): Evaluator => ({ kind: "evaluator", fix });

const CMD = evaluator(
  "Run another program, which reads the environment variable NAME. Do not write %NAME%, " +
    "because cmd runs that as code too.",
);

const POWERSHELL = interpreter({
  flags: /^-(nop|noprofile|noni|noninteractive|nol|nologo|sta|mta)$/i,
  optionsWithArgument: /^-(ep|executionpolicy|w|windowstyle|wd|workingdirectory)$/i,
  scriptOptions: /^-(f|file)$/i,
  // Windows PowerShell runs an operand as a command, so this pattern matches nothing.
  scriptOperand: /(?!)/,
  optionsEnd: "after-script",
  variableSyntax: "$env:NAME",
});

/** For an interpreter whose options are not listed. It must get a script file and no option. */
const FILE_ONLY = interpreter({ scriptOperand: /[.]/, optionsEnd: "never" });

/** Names that count as a program in any position, because an unknown program may run them. */
const KNOWN_ANYWHERE = indexByName({
  "sh ash bash rbash dash hush ksh rksh lksh mksh oksh loksh pdksh posh yash zsh rzsh osh":
    interpreter({
      // With -c, the first operand is the code. Without -c, it is the script's file.
      flags: /^([-+][aCcefilnruvx]+|--(login|noprofile|norc|posix|no-rcs))$/,
      optionsWithArgument: /^([-+][aCcefilnruvx]*o|-O)$/,
      takesScriptName: true,
      variableSyntax: '"$NAME"',
    }),
  "csh tcsh bsd-csh": interpreter({ flags: /^-[efvx]+$/, variableSyntax: "$NAME:q" }),
  "fish": interpreter({
    flags: /^(-[lNP]+|--(login|no-config|private))$/,
    scriptOptions: /^(-[lNP]*c|--command)$/,
    variableSyntax: '"$NAME"',
  }),
  "python pythonw pypy py pyw micropython": interpreter({
    flags: /^-([bBdEIOPqsSuv]+|[WX].+|[23][\d.]*)$/,
    optionsWithArgument: /^-[WX]$/,
    scriptOptions: /^-[bBdEIOPqsSuv]*[cm]$/,
    attachedScripts: /^-[bBdEIOPqsSuv]*c./s,
    unsafeScripts:
      /^(timeit|pdb|runpy|c?[pP]rofile|trace|code|doctest|unittest|pydoc|pickle|pip|idlelib|IPython)(\.__main__)?$/,
    optionsEnd: "after-script",
    variableSyntax: 'os.environ["NAME"]',
  }),
  // -n, -p and <> are refused, because they make Perl run an argument that ends in "|".
  "perl": interpreter({
    flags: /^-([lTtwW]+|C[\dA-Z]+|I.+|[mM][\w:=,]+)$/,
    optionsWithArgument: /^-I$/,
    scriptOptions: /^-[lTtwW]*[eE]$/,
    unsafeScripts: /(?<!<)<(ARGV)?>/,
    variableSyntax: "$ENV{NAME}",
  }),
  "ruby rubyw jruby": interpreter({
    flags: /^(-w|-W\d?|-[Ir].+|--disable-gems|--y?jit)$/,
    optionsWithArgument: /^-[Ir]$/,
    scriptOptions: /^-w?e$/,
    variableSyntax: 'ENV["NAME"]',
  }),
  "node nodejs tsx ts-node": interpreter({
    flags:
      /^--(no-warnings|no-deprecation|enable-source-maps|experimental-strip-types|(env-file|input-type|max-old-space-size|import|require)=.+)$/,
    optionsWithArgument: /^(-r|--require|--import|--env-file)$/,
    scriptOptions: /^(-e|-p|-pe|--eval|--print)$/,
    unsafeScripts: /^inspect$/,
    variableSyntax: "process.env.NAME",
  }),
  "deno": interpreter({
    flags:
      /^(run|-[AERNSWq]+|--(allow|deny|unstable)-[a-z-]+(=.*)?|--no-(check|config|lock|prompt)|--(quiet|cached-only)|--(config|env-file)=.+)$/,
    optionsWithArgument: /^(-c|--config)$/,
    scriptOptions: /^eval$/,
    // A word that does not look like a path is a subcommand.
    scriptOperand: /[./\\]/,
    optionsEnd: "after-file",
    variableSyntax: 'Deno.env.get("NAME")',
  }),
  "bun": interpreter({
    flags: /^(run|--(bun|silent|smol))$/,
    scriptOperand: /[./\\]/,
    variableSyntax: "process.env.NAME",
  }),
  "php": interpreter({
    flags: /^-([nq]|d.+)$/,
    optionsWithArgument: /^-[cd]$/,
    scriptOptions: /^-[fr]$/,
    variableSyntax: 'getenv("NAME")',
  }),
  // After the code of -e, the first operand is still a script's file.
  "lua luajit": interpreter({
    flags: /^-[EW]$/,
    optionsWithArgument: /^-[el]$/,
    variableSyntax: 'os.getenv("NAME")',
  }),
  "awk gawk mawk nawk goawk original-awk": interpreter({
    flags: /^-[Fv].+$/,
    optionsWithArgument: /^-[Fv]$/,
    scriptOptions: /^-f$/,
    variableSyntax: 'ENVIRON["NAME"]',
  }),
  "sed gsed": interpreter({
    flags: /^(-[Enrsuz]+|-[Enrsuz]*i|--(quiet|silent|regexp-extended|in-place|sandbox))$/,
    scriptOptions: /^(-[Enrsuz]*[ef]|--expression|--file)$/,
    // BSD's -i takes a suffix, such as "" or ".bak", which must not be mistaken for the script.
    scriptOperand: /^[^.]/,
    optionsEnd: "never",
  }),
  "tclsh wish jimsh": interpreter({
    optionsWithArgument: /^-encoding$/,
    variableSyntax: "$env(NAME)",
  }),
  "osascript": interpreter({
    optionsWithArgument: /^-[ls]$/,
    scriptOptions: /^-e$/,
    variableSyntax: 'system attribute "NAME"',
  }),
  "rscript": interpreter({
    flags: /^--(vanilla|no-(environ|init-file|site-file|save|restore))$/,
    variableSyntax: 'Sys.getenv("NAME")',
  }),
  "powershell": POWERSHELL,
  "pwsh": { ...POWERSHELL, scriptOperand: /\.ps1$/i },
  "elvish xonsh nushell julia guile racket groovy raku qjs gjs ipython cscript wscript autohotkey":
    FILE_ONLY,

  "env": wrapper({
    flags: /^(-i?|--ignore-environment|--(unset|chdir)=.+)$/,
    optionsWithArgument: /^(-[uC]|--unset|--chdir)$/,
    takesAssignments: true,
  }),
  // -i and -s are refused, because they pass the command to a shell.
  "sudo doas": wrapper({
    flags: /^(-[AbEHknP]+|--(non-interactive|set-home|preserve-env(=.+)?|(user|group)=.+))$/,
    optionsWithArgument: /^(-[AbEHknP]*[ug]|--user|--group)$/,
    takesAssignments: true,
  }),
  "pkexec run0": wrapper({ optionsWithArgument: /^(-u|--user)$/ }),
  "busybox toybox nohup chronic npx bunx uvx": wrapper(),
  "setsid": wrapper({ flags: /^(-[cfw]+|--(ctty|fork|wait))$/ }),
  "stdbuf": wrapper({ flags: /^-[ioe]\w+$/, optionsWithArgument: /^-[ioe]$/ }),
  "ionice": wrapper({ flags: /^-(t|[cn]\d)$/, optionsWithArgument: /^-[cn]$/ }),
  "prlimit setpriv unshare nsenter numactl firejail strace ltrace valgrind": wrapper({
    flags: /^--[a-z-]+=[\w:.,-]*$/,
  }),
  "chrt taskset chroot setarch": wrapper({ flags: /^-[bcfior]$/, operandCount: 1 }),
  "flock": wrapper({
    flags: /^(-[nosux]+|--(nonblock|shared|exclusive|close))$/,
    optionsWithArgument: /^(-[wE]|--timeout)$/,
    operandCount: 1,
  }),
  "xargs": wrapper({ flags: /^-[0rt]+$/, optionsWithArgument: /^-[anP]$/ }),
  "systemd-run systemd-inhibit systemd-cat flatpak-spawn": wrapper({
    flags: /^(-[GPq]|--(user|scope|collect|quiet|wait|pipe|host|(unit|what|who|why)=.+))$/,
    optionsWithArgument: /^(-u|--unit)$/,
  }),
  "xterm uxterm urxvt alacritty konsole gnome-terminal": wrapper({
    flags: /^(-e|--?hold)$/,
    optionsWithArgument: /^(-T|--?title)$/,
  }),

  "cmd": CMD,
  "ssh autossh mosh plink dbclient rsh": evaluator(
    `Send it as input instead, from sh -c: printf %s "$NAME" | ssh HOST PROGRAM`,
  ),
  "wsl": evaluator("Add NAME to WSLENV, and read that environment variable in the command."),
  "su runuser": evaluator('Use "$NAME" in the command, without a login shell, which clears it.'),
  "tmux swaymsg i3-msg hyprctl adb mshta": evaluator(),
  "x-terminal-emulator xfce4-terminal lxterminal mate-terminal terminator": evaluator(),
});

/** Names that are also common as arguments. They count only where a program is expected. */
const KNOWN_AS_PROGRAM = indexByName({
  "timeout": wrapper({
    flags: /^(-v|--(foreground|preserve-status|verbose|(signal|kill-after)=.+)|-[sk]\w+)$/,
    optionsWithArgument: /^(-[sk]|--signal|--kill-after)$/,
    operandCount: 1,
  }),
  "nice": wrapper({ flags: /^(-n?-?\d+|--adjustment=.+)$/, optionsWithArgument: /^-n$/ }),
  "time": wrapper({ flags: /^-[pv]$/, optionsWithArgument: /^-[fo]$/ }),
  "kitty foot": wrapper({ flags: /^(-e|--hold)$/, optionsWithArgument: /^(-T|--title)$/ }),
  "nu expect r": FILE_ONLY,
  "make gmake just watch script screen sg parallel sqlite psql mysql mariadb gdb dc": evaluator(),
  [
    "echo printf logger notify-send curl wget mosquitto_pub mpc playerctl espeak espeak-ng " +
    "spd-say wl-copy wtype grep cat ls touch mkdir cp mv rm"
  ]: { kind: "plain" },
});

/** Matches a name with a version, such as `python3.13t` or `perl5.36-x86_64-linux-gnu`. */
const VERSIONED_NAME = /^(\D*[a-z])[-_.]?\d[\d.]*(?:[a-z]{0,2}|[-+].*)$/;
/** Matches the suffix of a name such as `pwsh-preview`. */
const VARIANT_SUFFIX = /[-.](static|preview|lts|cgi|cli|dbg)$/;
const URL_SCHEME = /^[a-z]{2,10}:\/\//;

/** No file system allows a longer file name. */
const MAX_FILE_NAME_LENGTH = 255;

/**
 * Returns the syntax of the program that `word` names, or undefined if it is not a known program.
 * `expectsProgram` says whether `word` is in a position where a program must be, such as the first.
 */
export function findProgram(word: string, expectsProgram: boolean): ProgramSyntax | undefined {
  const fileName = word.slice(Math.max(word.lastIndexOf("/"), word.lastIndexOf("\\")) + 1);
  if (fileName.length > MAX_FILE_NAME_LENGTH) return undefined;
  if (!expectsProgram && URL_SCHEME.test(word)) return undefined;
  // Windows ignores case, and dots and spaces at the end of a name: `CMD.exe. ` is `cmd`.
  const name = fileName.toLowerCase().replace(/(?<![. ])[. ]+$/, "").replace(/\.(exe|com)$/, "");
  // Windows runs a batch file through cmd.
  if (/\.(bat|cmd)$/.test(name)) return CMD;
  const lookUp = (name: string): ProgramSyntax | undefined =>
    KNOWN_ANYWHERE.get(name) ?? (expectsProgram ? KNOWN_AS_PROGRAM.get(name) : undefined);
  return lookUp(name) ?? lookUp(name.replace(VERSIONED_NAME, "$1").replace(VARIANT_SUFFIX, ""));
}

function indexByName(groups: Record<string, ProgramSyntax>): Map<string, ProgramSyntax> {
  return new Map(
    Object.entries(groups).flatMap(([names, syntax]) =>
      names.split(" ").map((name) => [name, syntax] as const)
    ),
  );
}

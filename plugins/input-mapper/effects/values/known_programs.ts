/**
 * The options that a program may have in front of a value. Each pattern matches a whole word. An
 * option that none matches is refused, so a gap here refuses a safe command and accepts no other.
 */
interface Options {
  /** Options that are complete in one word. */
  flags?: RegExp;
  /** Options that take the next word. */
  settings?: RegExp;
}

/** A program that runs a script, and passes the later words to the script as data. */
export interface Interpreter extends Options {
  kind: "interpreter";
  /** Options whose next word is the script: its code, or its file. */
  scriptOptions?: RegExp;
  /** Options that have the script in the same word. */
  attachedScripts?: RegExp;
  /** What the first operand must look like to be the script. By default, anything. */
  scriptOperand?: RegExp;
  /** Scripts that run their own arguments. */
  unsafeScripts?: RegExp;
  /**
   * Where it stops reading options, other than at `--`. By default, at the first operand. `script`
   * is right after the script, however that is given, and `file` only after a script's file.
   */
  optionsEnd?: "script" | "file" | "never";
  /** Whether the word after the code of `-c` is only the script's name, `$0`. */
  namesScript?: boolean;
  /** How its code reads the environment variable `NAME`. */
  variable?: string;
}

/** A program that runs another, and passes it the later words unchanged. */
export interface Wrapper extends Options {
  kind: "wrapper";
  /** How many operands come before the program. */
  operands?: number;
  /** Whether `NAME=value` may come before the program. */
  assigns?: boolean;
}

/** A program that makes code of its arguments, so that no place is safe for a value. */
interface Evaluator {
  kind: "evaluator";
  /** What to do instead. `NAME` stands for the value's environment variable. */
  fix?: string;
}

/** A program that runs none of its arguments, even if one is named like an interpreter. */
interface Plain {
  kind: "plain";
}

/** How a program treats its arguments. */
export type KnownProgram = Interpreter | Wrapper | Evaluator | Plain;

const interpreter = (syntax: Omit<Interpreter, "kind">): Interpreter => ({
  kind: "interpreter",
  ...syntax,
});
const wrapper = (syntax: Omit<Wrapper, "kind"> = {}): Wrapper => ({ kind: "wrapper", ...syntax });
const evaluator = (fix?: string): Evaluator => ({ kind: "evaluator", fix });

const CMD = evaluator(
  "Run another program, which reads the environment variable NAME. Do not write %NAME%, " +
    "as cmd runs that as code too.",
);

const POWERSHELL = interpreter({
  flags: /^-(nop|noprofile|noni|noninteractive|nol|nologo|sta|mta)$/i,
  settings: /^-(ep|executionpolicy|w|windowstyle|wd|workingdirectory)$/i,
  scriptOptions: /^-(f|file)$/i,
  // Windows PowerShell takes an operand for a command.
  scriptOperand: /(?!)/,
  optionsEnd: "script",
  variable: "$env:NAME",
});

/** For interpreters whose options are not listed here. */
const FILE_ONLY = interpreter({ scriptOperand: /[.]/, optionsEnd: "never" });

/** Names that mean a program wherever they stand, as an unknown program may run them. */
const ANYWHERE = byName({
  "sh ash bash rbash dash hush ksh rksh lksh mksh oksh loksh pdksh posh yash zsh rzsh osh":
    interpreter({
      // With -c, the first operand is the code. Without, it is the script's file.
      flags: /^([-+][aCcefilnruvx]+|--(login|noprofile|norc|posix|no-rcs))$/,
      settings: /^([-+][aCcefilnruvx]*o|-O)$/,
      namesScript: true,
      variable: '"$NAME"',
    }),
  "csh tcsh bsd-csh": interpreter({ flags: /^-[efvx]+$/, variable: "$NAME:q" }),
  "fish": interpreter({
    flags: /^(-[lNP]+|--(login|no-config|private))$/,
    scriptOptions: /^(-[lNP]*c|--command)$/,
    variable: '"$NAME"',
  }),
  "python pythonw pypy py pyw micropython": interpreter({
    flags: /^-([bBdEIOPqsSuv]+|[WX].+|[23][\d.]*)$/,
    settings: /^-[WX]$/,
    scriptOptions: /^-[bBdEIOPqsSuv]*[cm]$/,
    attachedScripts: /^-[bBdEIOPqsSuv]*c./s,
    unsafeScripts:
      /^(timeit|pdb|runpy|c?[pP]rofile|trace|code|doctest|unittest|pydoc|pickle|pip|idlelib|IPython)(\.__main__)?$/,
    optionsEnd: "script",
    variable: 'os.environ["NAME"]',
  }),
  // Not -n, -p or <>, with which Perl runs an argument that ends in "|".
  "perl": interpreter({
    flags: /^-([lTtwW]+|C[\dA-Z]+|I.+|[mM][\w:=,]+)$/,
    settings: /^-I$/,
    scriptOptions: /^-[lTtwW]*[eE]$/,
    unsafeScripts: /(?<!<)<(ARGV)?>/,
    variable: "$ENV{NAME}",
  }),
  "ruby rubyw jruby": interpreter({
    flags: /^(-w|-W\d?|-[Ir].+|--disable-gems|--y?jit)$/,
    settings: /^-[Ir]$/,
    scriptOptions: /^-w?e$/,
    variable: 'ENV["NAME"]',
  }),
  "node nodejs tsx ts-node": interpreter({
    flags:
      /^--(no-warnings|no-deprecation|enable-source-maps|experimental-strip-types|(env-file|input-type|max-old-space-size|import|require)=.+)$/,
    settings: /^(-r|--require|--import|--env-file)$/,
    scriptOptions: /^(-e|-p|-pe|--eval|--print)$/,
    unsafeScripts: /^inspect$/,
    variable: "process.env.NAME",
  }),
  "deno": interpreter({
    flags:
      /^(run|-[AERNSWq]+|--(allow|deny|unstable)-[a-z-]+(=.*)?|--no-(check|config|lock|prompt)|--(quiet|cached-only)|--(config|env-file)=.+)$/,
    settings: /^(-c|--config)$/,
    scriptOptions: /^eval$/,
    // Any other word is a subcommand.
    scriptOperand: /[./\\]/,
    optionsEnd: "file",
    variable: 'Deno.env.get("NAME")',
  }),
  "bun": interpreter({
    flags: /^(run|--(bun|silent|smol))$/,
    scriptOperand: /[./\\]/,
    variable: "process.env.NAME",
  }),
  "php": interpreter({
    flags: /^-([nq]|d.+)$/,
    settings: /^-[cd]$/,
    scriptOptions: /^-[fr]$/,
    variable: 'getenv("NAME")',
  }),
  // After the code of -e, the first operand is still a script's file.
  "lua luajit": interpreter({
    flags: /^-[EW]$/,
    settings: /^-[el]$/,
    variable: 'os.getenv("NAME")',
  }),
  "awk gawk mawk nawk goawk original-awk": interpreter({
    flags: /^-[Fv].+$/,
    settings: /^-[Fv]$/,
    scriptOptions: /^-f$/,
    variable: 'ENVIRON["NAME"]',
  }),
  "sed gsed": interpreter({
    flags: /^(-[Enrsuz]+|-[Enrsuz]*i|--(quiet|silent|regexp-extended|in-place|sandbox))$/,
    scriptOptions: /^(-[Enrsuz]*[ef]|--expression|--file)$/,
    // BSD's -i takes a suffix, such as "" or ".bak", which must not pass for the script.
    scriptOperand: /^[^.]/,
    optionsEnd: "never",
  }),
  "tclsh wish jimsh": interpreter({ settings: /^-encoding$/, variable: "$env(NAME)" }),
  "osascript": interpreter({
    settings: /^-[ls]$/,
    scriptOptions: /^-e$/,
    variable: 'system attribute "NAME"',
  }),
  "rscript": interpreter({
    flags: /^--(vanilla|no-(environ|init-file|site-file|save|restore))$/,
    variable: 'Sys.getenv("NAME")',
  }),
  "powershell": POWERSHELL,
  "pwsh": { ...POWERSHELL, scriptOperand: /\.ps1$/i },
  "elvish xonsh nushell julia guile racket groovy raku qjs gjs ipython cscript wscript autohotkey":
    FILE_ONLY,

  "env": wrapper({
    flags: /^(-i?|--ignore-environment|--(unset|chdir)=.+)$/,
    settings: /^(-[uC]|--unset|--chdir)$/,
    assigns: true,
  }),
  // Not -i or -s, which hand the command to a shell.
  "sudo doas": wrapper({
    flags: /^(-[AbEHknP]+|--(non-interactive|set-home|preserve-env(=.+)?|(user|group)=.+))$/,
    settings: /^(-[AbEHknP]*[ug]|--user|--group)$/,
    assigns: true,
  }),
  "pkexec run0": wrapper({ settings: /^(-u|--user)$/ }),
  "busybox toybox nohup chronic npx bunx uvx": wrapper(),
  "setsid": wrapper({ flags: /^(-[cfw]+|--(ctty|fork|wait))$/ }),
  "stdbuf": wrapper({ flags: /^-[ioe]\w+$/, settings: /^-[ioe]$/ }),
  "ionice": wrapper({ flags: /^-(t|[cn]\d)$/, settings: /^-[cn]$/ }),
  "prlimit setpriv unshare nsenter numactl firejail strace ltrace valgrind": wrapper({
    flags: /^--[a-z-]+=[\w:.,-]*$/,
  }),
  "chrt taskset chroot setarch": wrapper({ flags: /^-[bcfior]$/, operands: 1 }),
  "flock": wrapper({
    flags: /^(-[nosux]+|--(nonblock|shared|exclusive|close))$/,
    settings: /^(-[wE]|--timeout)$/,
    operands: 1,
  }),
  "xargs": wrapper({ flags: /^-[0rt]+$/, settings: /^-[anP]$/ }),
  "systemd-run systemd-inhibit systemd-cat flatpak-spawn": wrapper({
    flags: /^(-[GPq]|--(user|scope|collect|quiet|wait|pipe|host|(unit|what|who|why)=.+))$/,
    settings: /^(-u|--unit)$/,
  }),
  "xterm uxterm urxvt alacritty konsole gnome-terminal": wrapper({
    flags: /^(-e|--?hold)$/,
    settings: /^(-T|--?title)$/,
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

/** Names that are ordinary arguments too, and so count only where a program is expected. */
const AS_PROGRAM = byName({
  "timeout": wrapper({
    flags: /^(-v|--(foreground|preserve-status|verbose|(signal|kill-after)=.+)|-[sk]\w+)$/,
    settings: /^(-[sk]|--signal|--kill-after)$/,
    operands: 1,
  }),
  "nice": wrapper({ flags: /^(-n?-?\d+|--adjustment=.+)$/, settings: /^-n$/ }),
  "time": wrapper({ flags: /^-[pv]$/, settings: /^-[fo]$/ }),
  "kitty foot": wrapper({ flags: /^(-e|--hold)$/, settings: /^(-T|--title)$/ }),
  "nu expect r": FILE_ONLY,
  "make gmake just watch script screen sg parallel sqlite psql mysql mariadb gdb dc": evaluator(),
  [
    "echo printf logger notify-send curl wget mosquitto_pub mpc playerctl espeak espeak-ng " +
    "spd-say wl-copy wtype grep cat ls touch mkdir cp mv rm"
  ]: { kind: "plain" },
});

/** A name with a version, as in `python3.13t` and `perl5.36-x86_64-linux-gnu`. */
const VERSIONED = /^(\D*[a-z])[-_.]?\d[\d.]*(?:[a-z]{0,2}|[-+].*)$/;
/** The end of a name such as `pwsh-preview`. */
const VARIANT = /[-.](static|preview|lts|cgi|cli|dbg)$/;

/** No file system has a longer name. */
const MAX_NAME = 255;

/** The program that `word` names, if it is known. `isProgram` says that one is expected there. */
export function knownProgram(word: string, isProgram: boolean): KnownProgram | undefined {
  const file = word.slice(Math.max(word.lastIndexOf("/"), word.lastIndexOf("\\")) + 1);
  if (file.length > MAX_NAME || !isProgram && /^[a-z]{2,10}:\/\//.test(word)) return undefined;
  // Windows ignores dots and spaces at the end of a name.
  const name = file.toLowerCase().replace(/(?<![. ])[. ]+$/, "").replace(/\.(exe|com)$/, "");
  if (/\.(bat|cmd)$/.test(name)) return CMD;
  const find = (name: string): KnownProgram | undefined =>
    ANYWHERE.get(name) ?? (isProgram ? AS_PROGRAM.get(name) : undefined);
  return find(name) ?? find(name.replace(VERSIONED, "$1").replace(VARIANT, ""));
}

function byName(groups: Record<string, KnownProgram>): Map<string, KnownProgram> {
  return new Map(
    Object.entries(groups).flatMap(([names, program]) =>
      names.split(" ").map((name) => [name, program] as const)
    ),
  );
}

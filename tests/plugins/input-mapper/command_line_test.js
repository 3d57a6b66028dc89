import assert from "node:assert/strict";
import * as fc from "fast-check";
import { checkValues } from "../../../plugins/input-mapper/effects/values/check.ts";
import { fillValues } from "../../../plugins/input-mapper/effects/values/fill.ts";
import { which } from "../../support/needs.js";
import { tempDir } from "../../support/process.js";

/** Splits at spaces, except between « and ». */
const argvOf = (line) => line.match(/«[^»]*»|\S+/g).map((word) => word.replace(/^«|»$/g, ""));
const linesOf = (text) => text.trim().split(/\s*\n\s*/);
const check = (line) => checkValues({ argv: argvOf(line) });
const fill = (line, values) =>
  fillValues({ argv: argvOf(line) }, { action: "a", amount: 1, device: "", ...values }).argv;

const REFUSED = linesOf(String.raw`
  sh -cu «echo {text}»
  bash -c -x «echo {text}»
  bash -c -- «echo {text}»
  bash -o errexit -c {text}
  bash -co errexit {text}
  bash +x {text}
  bash -s x {text}
  bash --rcfile {text} -i x.sh
  bash --rcfile x {text}
  bash -{text} x.sh
  bash /scripts/{text}.sh
  /bin/ZSH-5.9 -c {text}
  busybox ash -c {text}
  busybox {text}
  fish -c true -c {text}
  fish --command={text}
  tcsh -c {text}
  python3 -cprint({text})
  python3.13t -W ignore {text}
  python3 -m {text}
  python3 -m timeit {text}
  python3 --unknown x.py {text}
  C:\Python312\PYTHON.EXE -c {text}
  perl5.36-x86_64-linux-gnu -e 1 -e {text}
  perl -ne print {text}
  perl -M{text} x.pl
  ruby -r {text} x.rb
  node -p -e {text}
  node -e 1 --import {text}
  node inspect {text}
  deno eval {text}
  deno run -A {text}
  deno task {text}
  bun x {text}
  php -r {text}
  lua -e x=1 {text}
  awk «BEGIN { print "{text}" }»
  gawk -f x.awk -e {text}
  awk -v x={text} 1
  sed s/a/{text}/ file
  sed p file -e {text}
  tclsh8.6 {text}
  osascript -e x -e {text}
  Rscript -e {text}
  pwsh -Command echo {text}
  pwsh /c echo {text}
  powershell.exe x.ps1 {text}
  cmd /c echo {text}
  C:\tools\Run.BAT {text}
  «run.cmd. » {text}
  wsl echo {text}
  ssh host echo {text}
  su me -c {text}
  watch echo {text}
  flock lock -c {text}
  flock lock {text}
  env {text}
  env A=1 {text}
  env {text}=1 ls
  env BASH_ENV={text} bash x.sh
  env -S «echo {text}»
  env -u x {text}
  sudo -s echo {text}
  sudo -u {text} ls
  sudo -u me timeout -s KILL 5 nice -n 5 {text}
  timeout 5 env A=1 sh -cu {text}
  xargs -I x sh -c x {text}
  find . -exec {text} ;
  docker exec box sh -c {text}
  find . -exec echo {} ; -exec sh -c {text} ;
  sed -i .bak s/a/{text}/ file
  ipython x.py -c {text}
  deno eval 1 first --preload {text}
  terminal --command «bash -c 'echo {text}'»
  sh -c «exec "$@"» sh python3 -c {text}
  sh wrapper.sh sh -c {text}
  sh -c «echo {text}» sh {text}
`);

const ACCEPTED = linesOf(String.raw`
  notify-send {text}
  notify-send bash {text}
  mosquitto_pub -t home/cmd -m {text}
  tool https://example.org/cmd --name={text}
  tool watch {text}
  tool timeout {text}
  tool {text} sh -c true
  ssh-add {text}
  publish -c {text}
  /x/script.sh {text}
  sh -c «x {amount}»
  ssh host volume {amount}
  sudo -n -u node tool {text}
  pwsh -NoProfile -ExecutionPolicy Bypass -File x.ps1 -Name {text}
  pwsh x.ps1 {text}
  py -3 x.py {text}
  python3 -m my.tool {text}
  bun run x.ts {text}
  osascript -e «on run argv» -e «end run» {text}
  Rscript --vanilla x.R {text}
`);

/** Scripts that print their arguments, and a file for sed and flock. */
const SCRIPTS = {
  "x.sh": 'printf %s "$*"',
  "x.csh": "printf %s $1:q",
  "x.fish": "printf %s $argv",
  "x.py": "import sys; print(*sys.argv)",
  "x.pl": "print @ARGV",
  "x.rb": "puts ARGV",
  "x.js": "console.log(process.argv.join())",
  "x.php": "<?php echo implode($argv);",
  "x.lua": "print(...)",
  "x.awk": "BEGIN { for (n in ARGV) print ARGV[n] }",
  "x.tcl": "puts [join $argv]",
};

/** Accepted commands that print their value. Each is run if its programs are installed. */
const RUNNABLE = linesOf(String.raw`
  sh -c «printf %s "$1"» sh {text}
  sh -c «printf %s "$0"» {text}
  sh x.sh -- {text}
  dash -cu «printf %s "$1"» sh {text}
  bash -c -x -- «printf %s "$1"» bash {text}
  bash --norc -euo pipefail x.sh -c {text}
  zsh -fc «printf %s "$1"» zsh {text}
  ksh -c «printf %s "$1"» ksh {text}
  busybox sh x.sh {text}
  tcsh -f x.csh {text}
  fish -N x.fish {text}
  fish -Nc «printf %s $argv» {text}
  fish -Nc «printf %s $argv» -- {text}
  python3 -u -W ignore x.py {text}
  python3 -Ic «import sys; print(*sys.argv)» -c {text}
  python3 «-cimport sys; print(*sys.argv)» -- {text}
  perl -w x.pl -e {text}
  perl -le «print @ARGV» {text}
  perl -e «print @ARGV» -- {text}
  ruby --disable-gems x.rb {text}
  ruby --disable-gems -e «puts ARGV» -- {text}
  node x.js -e {text}
  node -p process.argv.join() -- {text}
  deno run -A --no-config x.js {text}
  deno eval console.log(Deno.args.join()) -- {text}
  php x.php -r {text}
  php -r «echo implode($argv);» -- {text}
  lua -e x=1 x.lua {text}
  gawk -v a=1 «BEGIN { print ARGV[1] }» {text}
  gawk -f x.awk -- {text}
  mawk -f x.awk {text}
  busybox awk -f x.awk {text}
  sed -n p x.sh {text}
  sed -n -e p -- {text}
  tclsh x.tcl {text}
  env -u A CODE={text} sh -c «printf %s "$CODE"»
  timeout -s KILL 20 nice -n 1 setsid -w stdbuf -oL sh x.sh {text}
  flock -n x.sh echo {text}
`);

/** Each would create the file `marker` if it were read as code or as an option. */
const PAYLOADS = [
  "1; touch marker; $(touch marker) `touch marker`",
  "touch marker|",
  'system("touch marker")',
  'BEGIN{system("touch marker")}',
  '-esystem("touch marker")',
  '--source=BEGIN{system("touch marker")}',
  "--expression=1e touch marker",
  "--command=touch marker",
  '--eval=require("fs").writeFileSync("marker","")',
];

Deno.test("a value is refused wherever it could be code, a script, an option or a program", () => {
  for (const value of ["{text}", "{device}", "{action}"]) {
    const lines = REFUSED.map((line) => line.replaceAll("{text}", value));
    assert.deepEqual(lines.filter((line) => !check(line)), []);
  }
});

Deno.test("a value is accepted as an argument to a script or an ordinary program", () => {
  assert.deepEqual([...ACCEPTED, ...RUNNABLE].filter(check), []);
});

Deno.test("a refusal says how that program can read the value", () => {
  assert.match(check("sh -c {device}"), /could run \{device\} as code.*"\$BLINKBUS_DEVICE"/);
  assert.match(check("pwsh -c echo {text}"), /"-c".*\$env:BLINKBUS_TEXT/);
  assert.match(check("cmd /c echo {text}"), /Do not write %BLINKBUS_TEXT%/);
  assert.match(check("ssh host {text}"), /"\$BLINKBUS_TEXT" \| ssh/);
  assert.match(check("sh --NAME=$& x {text}"), /"--NAME=\$&"/);
});

Deno.test("a value that starts with a dash is refused, unless its own program has been given --", () => {
  for (
    const line of [
      "node -e 1 {text}",
      "env -- perl -e 1 {text}",
      "sudo -- rm {text}",
      "rm {device}{text}",
    ]
  ) {
    assert.throws(() => fill(line, { text: "-secret" }), /^(?!.*secret).*for an option/);
  }
  assert.throws(() => fill("rm {device}", { device: "-r" }), /for an option/);
  assert.deepEqual(fill("seek {amount} -- {text}", { amount: -1, text: "-r" }).slice(1), [
    "-1",
    "--",
    "-r",
  ]);
});

Deno.test("a value right after any options is refused, and the check never throws", async () => {
  const program = fc.constantFrom(
    ..."sh python3 perl ruby node php lua awk sed env sudo".split(" "),
  );
  const option = fc.stringMatching(/^--?[a-zA-Z]{0,3}$/)
    .filter((word) => !/^-[bBdEIOPqsSuv]*c./.test(word));
  await fc.assert(
    fc.property(program, fc.array(option, { maxLength: 4 }), (program, options) => {
      assert.match(checkValues({ argv: [program, ...options, "{text}"] }), /BLINKBUS_TEXT/);
    }),
    { seed: 23, numRuns: 3000 },
  );
});

/** Runs `argv` in a folder of its own, and tells what it printed and whether it made the marker. */
async function run([program, ...args]) {
  using dir = tempDir();
  for (const [name, code] of Object.entries(SCRIPTS)) {
    Deno.writeTextFileSync(`${dir.path}/${name}`, `${code}\n`);
  }
  const { stdout, stderr } = await new Deno.Command(program, { args, cwd: dir.path, stdin: "null" })
    .output();
  return {
    printed: Buffer.concat([stdout, stderr]).toString(),
    marked: [...Deno.readDirSync(dir.path)].some(({ name }) => name === "marker"),
  };
}

Deno.test("the marker shows when a value does run", { ignore: !which("sh") }, async () => {
  assert.equal((await run(["sh", "-cu", `echo ${PAYLOADS[0]}`])).marked, true);
});

for (const [program, lines] of Map.groupBy(RUNNABLE, (line) => argvOf(line)[0])) {
  Deno.test(`the real ${program} takes a value as data`, { ignore: !which(program) }, async () => {
    for (const line of lines) {
      const texts = PAYLOADS.filter((text) => !text.startsWith("-") || / -- |=\{text/.test(line));
      for (const text of PAYLOADS.filter((text) => !texts.includes(text))) {
        assert.throws(() => fill(line, { text }), /for an option/, line);
      }
      for (const text of texts) {
        const { printed, marked } = await run(fill(line, { text }));
        assert.equal(marked, false, `${line} ran ${text}`);
        assert.ok(printed.includes(text), `${line} printed ${printed}`);
      }
    }
  });
}

Deno.test("tools such as make, git and tar accept no value where they expect code", () => {
  const refused = [
    ["make", "deploy", "ENV={text}"],
    ["git", "-c", "alias.q=!echo {text}", "q"],
    ["tar", "cf", "a.tar", "a", "--checkpoint-action=exec=echo {text}"],
    ["tar", "xf", "a.tar", "--to-command", "tee {text}"],
    ["prlimit", "{text}"],
    ["setarch", "x86_64", "{text}"],
    ["perl", "-e", "print <>", "--", "{text}"],
  ];
  const accepted = [
    ["git", "commit", "-m", "Scanned {text}"],
    ["tar", "cf", "a.tar", "--", "{text}"],
    ["prlimit", "--nofile=64", "tool", "{text}"],
    ["perl", "-e", "print <<>>", "--", "{text}"],
    ["notify-send", "make", "{text}"],
  ];
  assert.deepEqual(refused.filter((argv) => !checkValues({ argv })), []);
  assert.deepEqual(accepted.filter((argv) => checkValues({ argv })), []);
});

Deno.test("the advice for a scan with a leading dash keeps the scan as the script's $1", () => {
  const text = { text: "-5" };
  assert.throws(() => fill("sh -c «echo $1» sh {text}", text), /"--" in place of "sh"/);
  const [program, ...args] = fill("sh -c «echo $1» -- {text}", text);
  const { stdout } = new Deno.Command(program, { args }).outputSync();
  assert.equal(new TextDecoder().decode(stdout), "-5\n");
});

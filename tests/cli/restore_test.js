import assert from "node:assert/strict";
import { cpSync, existsSync, readdirSync, rmSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { run as restore } from "../../cli/commands/restore.ts";
import { cleanDataDir } from "../../cli/clean_data_dir.ts";
import Snapshot from "../../core/backup/snapshot.ts";
import { Store } from "../../core/store/store.ts";
import { blinkbus, ROOT, spawnService, tempDir } from "../support/process.js";

function writeFiles(root, files) {
  for (const [name, text] of Object.entries(files)) {
    Deno.mkdirSync(`${root}/${name}`.replace(/\/[^/]*$/, ""), { recursive: true });
    Deno.writeTextFileSync(`${root}/${name}`, text);
  }
}

/** Every path below `root` except the lock, with a file's bytes or a link's target. */
function contents(root) {
  const names = readdirSync(root, { recursive: true }).filter((name) => name !== "data/lock");
  return Object.fromEntries(names.map((name) => {
    const path = `${root}/${name}`;
    const { isFile, isSymlink } = Deno.lstatSync(path);
    if (isSymlink) return [name, `link to ${Deno.readLinkSync(path)}`];
    return [name.replace(/(?<=before-restore)-\w+/, ""), isFile && Deno.readFileSync(path).toHex()];
  }));
}

/** A backup, and an installation that has crashed, so that its last commit is only in the WAL. */
function setUp() {
  const dir = tempDir();
  const [source, crashed, live, file] = ["source", "crashed", "live", "backup"]
    .map((name) => `${dir.path}/${name}`);
  for (const [root, age] of [[source, "new"], [live, "old"]]) {
    writeFiles(root, { "data/token": `${age}-token`, [`plugins/${age}/only.txt`]: age });
    writeFiles(root, { "plugins/both.txt": age.repeat(9000) });
    using store = new Store(`${root}/data/blinkbus.db`);
    store.saveSettings("led-spinner", { config: { intervalMs: age === "new" ? 222 : 111 } });
    if (age === "old") cpSync(live, crashed, { recursive: true });
  }
  writeFiles(source, { "plugins/link.txt": "new" });
  Deno.symlinkSync("old/only.txt", `${crashed}/plugins/link.txt`);
  Deno.writeTextFileSync(file, "");
  new Snapshot().write(file, `${source}/data`, `${source}/plugins`);
  const reset = () => {
    rmSync(live, { recursive: true });
    cpSync(crashed, live, { recursive: true, verbatimSymlinks: true });
  };
  reset();
  const places = ["--data-dir", `${live}/data`, "--plugins-dir", `${live}/plugins`];
  return { ...dir, live, crashed, file, reset, places, args: [file, "--force", ...places] };
}

const OPERATIONS = [
  [Deno, ["openSync", "writeFileSync", "renameSync", "removeSync", "mkdirSync", "chownSync"]],
  [Deno.FsFile.prototype, ["writeSync", "syncSync"]],
];

/**
 * Runs `work` while its file operation number `at` fails. With `kill`, every later one fails too,
 * which leaves the files as the death of the process would.
 */
async function withFault({ at, kill }, work) {
  using patches = new DisposableStack();
  const patch = (owner, name, replacement) => {
    const original = owner[name];
    patches.defer(() => owner[name] = original);
    owner[name] = replacement;
  };
  let count = 0;
  for (const [owner, names] of OPERATIONS) {
    for (const name of names) {
      const original = owner[name];
      patch(owner, name, function (...args) {
        const number = count++;
        if (number === at || kill && number > at) throw new Error("No space left on device");
        // Waiting for the disk would only slow the test down.
        return name === "syncSync" ? undefined : original.apply(this, args);
      });
    }
  }
  for (const name of ["log", "error"]) patch(console, name, () => {});
  const error = await work().then(() => undefined, (error) => error);
  return { error, reached: count > at };
}

const NO_FAULT = { at: Infinity };

/** The installation before and after an undisturbed restore. */
async function bothStates(s) {
  const before = contents(s.live);
  assert.ifError((await withFault(NO_FAULT, () => restore(s.args))).error);
  const after = contents(s.live);
  s.reset();
  return { before, after };
}

Deno.test("a restore that fails at any file operation says so, and changes nothing", async () => {
  using s = setUp();
  const { before, after } = await bothStates(s);
  let failures = 0;
  for (let at = 0;; at++) {
    s.reset();
    const { error, reached } = await withFault({ at }, () => restore(s.args));
    if (!reached) break;
    if (error) {
      failures++;
      assert.deepEqual(contents(s.live), before, `operation ${at}`);
      assert.match(error.message, /No space left on device\..* Nothing was changed\.$/);
    } else {
      await cleanDataDir(`${s.live}/data`);
      assert.deepEqual(contents(s.live), after, `operation ${at}`);
    }
  }
  assert.ok(failures > 30);
});

Deno.test("a restore that is killed at any file operation leaves all old or all new files", async () => {
  using s = setUp();
  const { before, after } = await bothStates(s);
  const clean = () => cleanDataDir(`${s.live}/data`);
  const outcomes = [];
  for (let at = 0;; at++) {
    s.reset();
    if (!(await withFault({ at, kill: true }, () => restore(s.args))).reached) break;
    // The recovery is killed too, a little later each time, until it gets through.
    let next = 0;
    while ((await withFault({ at: next, kill: true }, clean)).reached) next += 1 + at % 3;
    const state = contents(s.live);
    const isOld = state["data/token"] === before["data/token"];
    assert.deepEqual(state, isOld ? before : after, `operation ${at}`);
    outcomes.push(isOld ? "old" : "new");
  }
  assert.match(outcomes.join(" "), /^(old ){30,}(new ?)+$/);
});

Deno.test("the next start or restore undoes a restore that was killed half way", async () => {
  using s = setUp();
  const { after } = await bothStates(s);
  async function killWithoutStore() {
    for (let at = 0; existsSync(`${s.live}/data/blinkbus.db`); at++) {
      s.reset();
      assert.ok((await withFault({ at, kill: true }, () => restore(s.args))).reached);
    }
  }
  await killWithoutStore();
  cpSync(s.live, `${s.path}/killed`, { recursive: true, verbatimSymlinks: true });
  assert.equal((await blinkbus(["restore", ...s.args])).code, 0);
  assert.deepEqual(contents(s.live), after);

  rmSync(s.live, { recursive: true });
  Deno.renameSync(`${s.path}/killed`, s.live);
  await using service = await spawnService({
    dataDir: `${s.live}/data`,
    args: s.places.slice(2),
    env: { BLINKBUS_TOKEN: "" },
  });
  assert.match(service.link, /old-token/);
  const { config } = (await service.call("GET", "/api/plugins/led-spinner")).body;
  assert.equal(config.intervalMs, 111);
  assert.match(JSON.stringify((await service.call("GET", "/api/logs")).body), /has been undone/);
});

Deno.test("the replaced store is kept with the commits in its WAL", async () => {
  using s = setUp();
  const { stdout } = await blinkbus(["restore", ...s.args]);
  const interval = (folder) => {
    using database = new DatabaseSync(`${folder}/blinkbus.db`);
    return JSON.parse(database.prepare("SELECT config FROM plugins").get().config).intervalMs;
  };
  assert.deepEqual([/is in (.*)\./.exec(stdout)[1], `${s.live}/data`].map(interval), [111, 222]);
});

Deno.test("a folder in a file's place is refused, and nothing changes", async () => {
  using s = setUp();
  writeFiles(s.live, { "plugins/new/only.txt/mine": "mine" });
  const before = contents(s.live);
  const { stderr } = await blinkbus(["restore", ...s.args]);
  assert.match(stderr, /^blinkbus: .*only\.txt is not a file\..* Nothing was changed\.\n$/);
  assert.deepEqual(contents(s.live), before);
});

/** Runs a shell script in which file systems can be mounted. */
function inMountNamespace(script, ...args) {
  const unshare = ["-c", 'exec unshare -Urm sh -ec "$@"', "sh", script, "sh", ...args];
  return new Deno.Command("sh", { args: unshare }).outputSync();
}

Deno.test("a restore onto full file systems changes nothing", {
  ignore: Deno.build.os !== "linux" || !inMountNamespace("mount -t tmpfs none /tmp").success,
}, async () => {
  using s = setUp();
  const { before, after } = await bothStates(s);
  const program = [Deno.execPath(), "run", "-A", `${ROOT}cli/main.ts`, "restore", ...s.args];
  const script = `cd ${s.path}; full=$1 free=$2; shift 2
    for name in data plugins; do
      mount -t tmpfs -o size=1m none live/$name; cp -a crashed/$name/. live/$name
    done
    head -c $free /dev/zero >live/$full/room; cat /dev/zero >live/$full/filler 2>/dev/null || true
    rm live/$full/room; "$@" || true; rm live/$full/filler; rm -rf result; cp -a live result`;
  const cases = [["data", 0], ["data", 40], ["data", 100], ["plugins", 16], ["data", 600]];
  for (const [full, freeKiB] of cases) {
    const { stderr } = inMountNamespace(script, full, String(freeKiB << 10), ...program);
    const fits = freeKiB === 600;
    const expected = fits ? /^$/ : /^blinkbus: .*(No space|is full).* Nothing was changed\.\n$/;
    assert.match(new TextDecoder().decode(stderr), expected);
    assert.deepEqual(contents(`${s.path}/result`), fits ? after : before);
  }
});

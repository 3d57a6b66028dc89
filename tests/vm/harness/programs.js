// Stand-ins for the other programs on a user's machine. They are Perl, which every Debian has,
// as Deno takes seconds to start under emulation.
import { encodeReport, RECORD_BYTES } from "../../../plugins/evdev/device/records.ts";
import { until } from "../../support/wait.js";
import { patiently, shellWords } from "./mod.js";

const perl = (script, ...args) => `perl -e ${shellWords(`$| = 1; ${script}`, ...args)}`;

/** Writes reports, each a list of `[type, code, value]`, to an event node. */
export function writeReports(vm, path, ...reports) {
  const hex = reports.map((records) => encodeReport(...records).toHex()).join("");
  // Linux 6.12 takes only part of a long write.
  return vm.sh(perl(
    `open F, ">", shift or die $!; $_ = pack "H*", shift;
     substr $_, 0, syswrite(F, $_) || die($!), "" while length`,
    path,
    hex,
  ));
}

/** Reads an event node, having grabbed it if asked. `records(type)` gives each `[type, code, value]`. */
export async function readRecords(vm, path, { grab = false } = {}) {
  const job = await vm.spawn(perl(
    `open F, "<", shift or die $!;
     ${grab ? "ioctl F, 0x40044590, 1 or die $!;" : ""}
     print "ready\\n";
     printf "[%d,%d,%d]\\n", unpack "x16 S S l", $_ while sysread F, $_, ${RECORD_BYTES}`,
    path,
  ));
  await job.waitFor(/ready/);
  const records = async (type) =>
    ((await job.output()).match(/\[.*\]/g) ?? []).map((line) => JSON.parse(line))
      .filter((record) => record[0] === (type ?? record[0]));
  return { ...job, records, [Symbol.asyncDispose]: () => job.stop() };
}

/** Gives a key, by its Linux number, another meaning on the console, as `loadkeys` does. */
export function remap(vm, key, meaning) {
  const symbol = { capsLock: 0x0207, control: 0x0702, escape: 0x001b }[meaning];
  return vm.sh(perl(
    `open F, "<", "/dev/tty1" or die $!;
     for (0, 4) { ioctl F, 0x4B47, my $entry = pack "C C S", $_, ${key}, ${symbol} or die $! }`,
  ));
}

/**
 * Plugs in a HID device with a report `descriptor`, until the job is stopped. It answers any
 * request for a report with `feature`, and `send` makes it send reports. All three are hex.
 */
export async function plugHid(vm, { name, vendorId, productId, descriptor, feature = "" }) {
  const input = await vm.sh("f=$(mktemp -u); mkfifo $f; echo $f");
  const job = await vm.spawn(perl(
    `open F, "+<", "/dev/uhid" or die $!;
     open I, "+<", shift;
     ($name, $descriptor, $feature) = (shift, pack("H*", shift), pack "H*", shift);
     syswrite F, pack "L a128 x128 S S L L x8 a*",
       11, $name, length $descriptor, 3, ${vendorId}, ${productId}, $descriptor or die $!;
     print "ready\\n";
     vec($all, $_, 1) = 1 for fileno F, fileno I;
     while (select $ready = $all, undef, undef, undef) {
       if (vec $ready, fileno I, 1) {
         sysread I, $_, 4096;
         syswrite F, pack "L S/a*", 12, pack "H*", $_ for split;
       } else {
         sysread F, $_, 4380;
         ($type, $request) = unpack "L L";
         syswrite F, pack "L L S S/a*", 10, $request, 0, $feature if $type == 9;
         syswrite F, pack "L L S", 14, $request, 0 if $type == 13;
       }
     }`,
    input,
    name,
    descriptor,
    feature,
  ));
  await job.waitFor(/ready/);
  const send = (...reports) => vm.sh(`echo ${reports.join(" ")} >${input}`);
  return { ...job, send, [Symbol.asyncDispose]: () => job.stop() };
}

/** For each kind of capability, its type of record and the number of its `UI_SET_*BIT`. */
const CAPABILITIES = {
  keys: [1, 101],
  axes: [2, 102],
  absolute: [3, 103],
  misc: [4, 104],
  switches: [5, 109],
  lights: [17, 105],
};

/** Perl that makes the uinput device `U`. Its hats run from -1 to 1, and its other axes to 1023. */
const uinput = (node) =>
  `open U, "+<", "/dev/uinput" or die $!;
   ${
    Object.entries(CAPABILITIES).filter(([kind]) => node[kind]?.length).map(([kind, [type, bit]]) =>
      `ioctl U, 0x40045564, ${type}; ioctl U, 0x40045500 + ${bit}, $_ + 0 for ${node[kind]};`
    ).join("")
  }
   for (@{[${node.absolute ?? ""}]}) {
     ioctl U, 0x401c5504, my $range = pack "l7", $_, 0, $_ >> 3 == 2 ? (-1, 1) : (0, 1023) or die $!;
   }
   ioctl U, 0x405c5503, my $setup = pack "S4 a80 L", 3, 1, 1, 1, '${node.name}', 0 or die $!;
   ioctl U, 0x5501, 0 or die $!;
   print "ready\\n";`;

/**
 * Plugs in an input device with a `name` and some of `CAPABILITIES`, until the job is stopped.
 * `send` makes it send records, each as a report.
 */
export async function plugInput(vm, node) {
  const input = await vm.sh("f=$(mktemp -u); mkfifo $f; echo $f");
  const job = await vm.spawn(perl(
    `open I, "+<", shift; ${uinput(node)} while (<I>) { syswrite U, pack "H*", $_ for split }`,
    input,
  ));
  await job.waitFor(/ready/);
  const send = (...records) =>
    vm.sh(`echo ${records.map((record) => encodeReport(record).toHex()).join(" ")} >${input}`);
  return { ...job, send, [Symbol.asyncDispose]: () => job.stop() };
}

/** Gives the machine a laptop's lid. */
export const plugLid = (vm) => plugInput(vm, { name: "Lid Switch", switches: [0] });

/** How many event nodes have a key down, by the kernel's account. */
export const countHolding = (vm) =>
  vm.sh(perl(
    `print scalar grep { open F, "<", $_; my $keys = "\\0" x 96; ioctl F, 0x80604518, $keys; substr($keys, 0, 96) =~ /[^\\0]/ }
       glob "/dev/input/event*"`,
  )).then(Number);

/** Whether no program has grabbed the node at `path`, by the kernel's account. */
export const isFree = (vm, path) =>
  vm.sh(perl(`open F, "<", shift; print 1 if ioctl F, 0x40044590, 1`, path)).then(Boolean);

/**
 * A remapper of keyd's kind, named `Merger`: it grabs every keyboard but its own, present or yet to
 * come, and sends all their keys through that one.
 */
export async function startMerger(vm) {
  const job = await vm.spawn(perl(
    `${uinput({ name: "Merger", keys: "1..127", lights: "0..2" })}
     while (1) {
       for $node (glob "/sys/class/input/event*") {
         next if $seen{readlink $node}++;
         open N, "<", "$node/device/name";
         $name = <N>;
         next if $name =~ /Power Button/ or $name =~ /Merger/ and not $own++;
         open my $in, "<", $node =~ s|/sys/class|/dev|r or next;
         $inputs{fileno $in} = $in if ioctl $in, 0x40044590, 1;
       }
       my $ready;
       vec($ready, $_, 1) = 1 for keys %inputs;
       select $ready, undef, undef, 0.5;
       for $number (grep { vec $ready, $_, 1 } keys %inputs) {
         sysread $inputs{$number}, $_, 2400 and syswrite U, $_ or delete $inputs{$number};
       }
     }`,
  ));
  await job.waitFor(/ready/);
  return { ...job, [Symbol.asyncDispose]: () => job.stop() };
}

/** The newest event node whose `name` or `phys` is `value`, once there is one. */
export function findNode(vm, attribute, value) {
  return patiently(() =>
    vm.sh(`for input in /sys/class/input/input*; do
      read value <$input/${attribute}
      [ "$value" = ${shellWords(value)} ] && echo \${input##*input} $input/event*
    done 2>&- | sort -n | sed -n '$s|.*/|/dev/input/|p'`)
  );
}

/** The node through which the service passes on the input of the node at `path`. */
export const twinOf = (vm, path) => findNode(vm, "phys", `blinkbus/twin/${path.split("/").at(-1)}`);

/** Reads the Linux console. `typed()` gives what was typed there since it was last called. */
export async function readConsole(vm) {
  const job = await vm.spawn("sh -c 'exec </dev/tty1; stty raw -echo; echo ready; exec cat'");
  await job.waitFor(/ready\n/);
  return { typed: newText(async () => (await job.output()).slice("ready\n".length)) };
}

/** Makes the function that gives what `read` has gained, once that is `least` characters. */
export function newText(read) {
  let seen = 0;
  return async (least = 0) => {
    let text;
    await until(async () => (text = (await read()).slice(seen)).length >= least).catch(() => {});
    seen += text.length;
    return text;
  };
}

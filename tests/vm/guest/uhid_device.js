/**
 * Runs in the guest as the HID devices that its arguments name, until it is killed. It prints each
 * report that one is sent, in hex, or for a QMK keyboard its state; with several devices, after the
 * name. The structures are those of linux/uhid.h.
 * @module
 */
import { viaFirmware } from "../../support/via_firmware.js";

const [OUTPUT, GET_REPORT, GET_REPLY, CREATE, INPUT] = [6, 9, 10, 11, 12];
const [SET_REPORT, SET_REPLY] = [13, 14];
const EVENT_BYTES = 4380;
const BUS_USB = 3;

const vendorPage = (items) => `0600ff0901a101150026ff007508${items}c0`;
const output = (bytes) => vendorPage(`95${bytes}09009102`);
const features = (...reports) =>
  vendorPage(reports.map(([id, bytes]) => `85${id}95${bytes}0900b20201`).join(""));
const qmk = (name, version, zones) => ({
  name,
  ids: [0xfeed, version],
  descriptor: "0660ff0961a1010962150026ff009520750881020963150026ff00952075089102c0",
  firmware: viaFirmware(version, zones),
});
const lighting = () => ({ on: true, mode: 7, hue: 10, sat: 200, val: 101, max: 150 });

const DEVICES = {
  blink1: {
    name: "ThingM blink(1) mk2",
    serial: "2000ABCD",
    ids: [0x27b8, 0x01ed],
    descriptor: features(["01", "08"]),
    // The kernel's own blink(1) driver asks for the firmware's version: "2", "4".
    feature: () => [1, 0x76, 0, 0x32, 0x34, 0, 0, 0, 0],
  },
  keypad: {
    name: "Test keypad",
    serial: "PAD1",
    ids: [0x1209, 0x0001],
    descriptor: "05010906a101050719e029e71500250175019508810295017508810195057501050819012905" +
      "910295017503910195067508150025650507190029658100c0",
  },
  luxafor: { name: "LUXAFOR FLAG", ids: [0x04d8, 0xf372], descriptor: output("08") },
  blinkstick: {
    name: "BlinkStick",
    serial: "BS000001-1.0",
    ids: [0x20a0, 0x41e5],
    descriptor: features(["01", "03"]),
  },
  square: {
    name: "BlinkStick",
    serial: "BS000002-3.0",
    ids: [0x20a0, 0x41e5],
    descriptor: features(["01", "03"], ["06", "19"]),
  },
  blynclight: { name: "Blynclight", ids: [0x2c0d, 0x000c], descriptor: output("08") },
  kuando: { name: "BUSYLIGHT OMEGA", ids: [0x27bb, 0x3bcd], descriptor: output("40") },
  muteme: { name: "MuteMe", ids: [0x3603, 0x0001], descriptor: output("01") },
  prototype: { name: "muteme.com MuteMe", ids: [0x16c0, 0x27db], descriptor: output("01") },
  stranger: { name: "Foot switch", ids: [0x16c0, 0x27db], descriptor: output("01") },
  riso: { name: "Webmail Notifier", ids: [0x1294, 0x1320], descriptor: output("05") },
  dualsense: {
    name: "DualSense",
    ids: [0x054c, 0x0ce6],
    descriptor: vendorPage("8502953e09009102"),
    // Its calibration, address and firmware.
    feature: (id) => [id, ...Array({ 5: 40, 9: 19, 32: 63 }[id]).keys()],
  },
  qmk: qmk("QMK", 12, { 2: lighting(), 3: lighting() }),
  early: qmk("Early QMK", 9, { 2: lighting() }),
};

async function emulate(key) {
  const { name, serial = "", ids, descriptor, feature, firmware } = DEVICES[key];
  const uhid = Deno.openSync("/dev/uhid", { read: true, write: true });
  const print = (text) => console.log(Deno.args.length > 1 ? `${key} ${text}` : text);

  function send(type, fill) {
    const bytes = new Uint8Array(EVENT_BYTES);
    const view = new DataView(bytes.buffer);
    view.setUint32(0, type, true);
    fill(bytes, view);
    uhid.writeSync(bytes);
  }

  send(CREATE, (bytes, view) => {
    bytes.set(new TextEncoder().encode(name), 4);
    bytes.set(new TextEncoder().encode(serial), 196);
    view.setUint16(260, descriptor.length / 2, true);
    view.setUint16(262, BUS_USB, true);
    ids.forEach((id, index) => view.setUint32(264 + 4 * index, id, true));
    bytes.set(Uint8Array.fromHex(descriptor), 280);
  });

  const event = new Uint8Array(EVENT_BYTES);
  const view = new DataView(event.buffer);
  const report = (at, lengthAt) => event.subarray(at, at + view.getUint16(lengthAt, true));
  while (await uhid.read(event)) {
    const type = view.getUint32(0, true);
    const request = event.subarray(4, 8);
    if (type === OUTPUT && firmware) {
      const answer = firmware.answer(report(4, 4100).subarray(1));
      const zones = Object.values(firmware.zones).map((zone) => Object.values(zone).slice(0, 5));
      print([...zones, ...firmware.unsafe].join(" "));
      send(INPUT, (bytes) => bytes.set([answer.length, 0, ...answer], 4));
    } else if (type === OUTPUT) print(report(4, 4100).toHex());
    if (type === SET_REPORT) {
      print(report(12, 10).toHex());
      send(SET_REPLY, (bytes) => bytes.set(request, 4));
    }
    if (type === GET_REPORT) {
      const data = feature?.(event[8]) ?? [];
      send(GET_REPLY, (bytes) => bytes.set([...request, 0, 0, data.length, 0, ...data], 4));
    }
  }
}

const running = Deno.args.map(emulate);
console.log("ready");
await Promise.all(running);

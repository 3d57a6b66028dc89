import type { Plugin } from "../core/mod.ts";
import base64Dumper from "./base64-dumper/mod.ts";
import blink1Server from "./blink1-server/mod.ts";
import desktopLink from "./desktop-link/mod.ts";
import evdev from "./evdev/mod.ts";
import feeds from "./feeds/mod.ts";
import gestures from "./gestures/mod.ts";
import inputMapper from "./input-mapper/mod.ts";
import keystrokeFlasher from "./keystroke-flasher/mod.ts";
import ledSpinner from "./led-spinner/mod.ts";
import levelMeter from "./level-meter/mod.ts";
import lightTrack from "./light-track/mod.ts";
import mqttBridge from "./mqtt-bridge/mod.ts";
import notifier from "./notifier/mod.ts";
import playground from "./playground/mod.ts";
import statsTally from "./stats-tally/mod.ts";
import sysfsLeds from "./sysfs-leds/mod.ts";
import usbHid from "./usb-hid/mod.ts";
import windowsKeyboard from "./windows-keyboard/mod.ts";

/**
 * The built-in plugins, which start in this order and stop in reverse. Drivers come first, so that
 * they are still running to restore the lights when the other plugins stop.
 */
export const PLUGINS: readonly Plugin[] = [
  evdev,
  windowsKeyboard,
  usbHid,
  sysfsLeds,
  desktopLink,
  ledSpinner,
  keystrokeFlasher,
  inputMapper,
  statsTally,
  base64Dumper,
  notifier,
  feeds,
  blink1Server,
  mqttBridge,
  gestures,
  levelMeter,
  lightTrack,
  playground,
];

/**
 * The components and hooks with which dashboard panels are written.
 *
 * This folder and every panel run in the browser. They may therefore import only types from modules
 * that use zod or `Deno`. From `core/mod.ts` they may import only types and the exports of
 * `core/portable.ts`.
 *
 * @module
 */

import type { PluginStatus } from "../host/status.ts";

export * from "../portable.ts";
export { api, download, send } from "./api.ts";
export {
  Button,
  Card,
  Choice,
  Command,
  ErrorText,
  FileButton,
  Led,
  Scroller,
  Switch,
  TextField,
} from "./controls.tsx";
export { useFrames } from "./frames.ts";
export { useEvent, useLive, useResource, useTask } from "./hooks.ts";
export { Icon } from "./icon.tsx";
export { Keyboard, VirtualLights } from "./keyboard.tsx";
export { DRAWN_KEYS, type DrawnKey } from "./drawn_keys.ts";
export {
  actionTitle,
  deviceName,
  keyTitle,
  lightTitle,
  pluginTitle,
  registerActionNamer,
} from "./names.ts";
export { LightsPicker, Picker, PICKER_FORMATS, Select, SelectOrType } from "./pickers.tsx";
export { RevealButton } from "./reveal_button.tsx";
export { postInput, releaseVirtualKeys, setVirtualKey, typeVirtualKey } from "./virtual_input.ts";

/** The props of the default export of a `panel.tsx`. A panel is shown while its plugin runs. */
export interface PanelProps<Config = unknown> {
  plugin: PluginStatus;
  /** For an admin, this contains the real secrets, so a panel must mask any that it displays. */
  config: Config;
  /** Replaces these top-level fields, and keeps the others. Rejects with a `Problem`. */
  save(fields: Partial<Config>): Promise<PluginStatus>;
}

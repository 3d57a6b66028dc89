/**
 * What dashboard panels are written with. This folder runs in the browser, so it and every panel
 * take only types from modules that import zod or use `Deno`, and from `core/mod.ts` only types and
 * what `core/portable.ts` has.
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
export { type DrawnKey, LAYOUT } from "./layout.ts";
export {
  actionTitle,
  deviceName,
  keyTitle,
  lightTitle,
  nameActions,
  pluginTitle,
} from "./names.ts";
export { LightsPicker, PICKED, Picker, Select, SelectOrType } from "./pickers.tsx";
export { RevealButton } from "./reveal_button.tsx";
export { postInput, releaseVirtualKeys, setVirtualKey, typeVirtualKey } from "./virtual_input.ts";

/** What the default export of a `panel.tsx` receives. A panel shows while its plugin runs. */
export interface PanelProps<Config = unknown> {
  plugin: PluginStatus;
  /** For an admin it holds the real secrets, so a panel must mask those that it shows. */
  config: Config;
  /** Saves these top-level fields whole, and keeps the others. Rejects with a `Problem`. */
  save(fields: Partial<Config>): Promise<PluginStatus>;
}

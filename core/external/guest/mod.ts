/** The module that an external plugin imports as `blinkbus`. @module */

export * as z from "zod";
export { actionName } from "../../actions/action.ts";
export { type BusEvent, defineEvent, type EventType } from "../../bus/event.ts";
export { definePlugin, type Plugin, type PluginContext } from "../../host/plugin.ts";
export { deviceId } from "../../input/device.ts";
export { hexColor, lightName } from "../../lights/light.ts";
export { defineRoute } from "../../routes/route.ts";
export { Problem } from "../../util/problem.ts";

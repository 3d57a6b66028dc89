import type { Arguments } from "./arguments.ts";

/** Handles one path below `/blink1/`. */
export type Command = (args: Arguments) => CommandResult;

/**
 * The fields that a command adds to the response, which also repeats the request's arguments. A
 * field replaces an argument of the same name.
 */
export type CommandResult = Partial<Arguments> & { status: string; [field: string]: unknown };

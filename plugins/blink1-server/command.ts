import type { Arguments } from "./arguments.ts";

/** Handles one path below `/blink1/`. */
export type Command = (args: Arguments) => CommandResult;

/** The response echoes the request's arguments. These fields are added to them, or replace them. */
export type CommandResult = Partial<Arguments> & { status: string; [field: string]: unknown };

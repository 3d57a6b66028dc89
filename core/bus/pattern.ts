import * as z from "zod";

const MAX_LENGTH = 100;
const NAME = /^[\w-]+(\.[\w-]+)*$/;

/** An event type's name: words joined by dots. */
export const typeName: z.ZodString = z.string().max(MAX_LENGTH)
  .regex(NAME, 'expected words joined by dots, such as "user.build"').meta({ format: "event" });

/** Whether `name` is a valid type name. This is faster than parsing it with `typeName`. */
export function isTypeName(name: string): boolean {
  return name.length <= MAX_LENGTH && NAME.test(name);
}

/** An event type's name, a prefix such as `key.*`, or `*`. */
export const typePattern: z.ZodString = z.string().max(MAX_LENGTH).regex(
  /^([\w-]+\.)*([\w-]+|\*)$/,
  'expected an event type such as "key.down", a prefix such as "key.*", or "*"',
).meta({ format: "event" });

import * as z from "zod";
import { defineEvent } from "../../../core/mod.ts";

/** Emitted for each complete scan. The text leaves the service only if the device is shared. */
export const scanRead = defineEvent({
  name: "scan.read",
  description: "A device that is marked as a scanner has read a code.",
  schema: z.object({ text: z.string().nullable(), device: z.string() }),
  privateFields: ["text"],
});

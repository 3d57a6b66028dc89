import * as z from "zod";
import { defineEvent } from "../../core/mod.ts";

export const hidReport = defineEvent({
  name: "hid.report",
  description:
    "A shared HID device sent a report. The first byte is the report id, if there is one.",
  schema: z.object({ device: z.string(), base64: z.string().nullable() }),
  privateFields: ["base64"],
});

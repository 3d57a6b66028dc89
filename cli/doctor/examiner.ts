import type { Device } from "../../core/input/device.ts";
import type { Finding } from "./finding.ts";
import { examineInput } from "./input.ts";

/** The job that examines input for a running service. It leaves alone what works. */
export default class Examiner {
  examine(known: Device[]): Finding[] {
    return Deno.build.os === "linux" ? examineInput(known, { skipWorking: true }) : [];
  }
}

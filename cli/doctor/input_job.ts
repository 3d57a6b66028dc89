import type { Device } from "../../core/input/device.ts";
import type { Finding } from "./finding.ts";
import { examineInput } from "./input.ts";

/** The job behind `GET /api/doctor`. It does not open the devices that already work. */
export default class InputJob {
  examine(serviceDevices: Device[]): Finding[] {
    return Deno.build.os === "linux" ? examineInput(serviceDevices, { skipWorking: true }) : [];
  }
}

import { recordOfKey } from "../device/hats.ts";
import { encodeReport, EV_MSC, MSC_SCAN } from "../device/records.ts";

/**
 * The last encoded report for each press and release. For example, the press of key 30 is stored
 * under 30, and its release under -30. Allocating a new buffer would take about a seventh of the
 * time that a key spends in the service.
 */
const cache = new Map<number, { scanCode?: number; report: Uint8Array<ArrayBuffer> }>();

/**
 * Returns the report that presses or releases a key, starting with the scan code if there is one.
 * The buffer is reused, so the caller must not change it.
 */
export function reportOfKey(
  key: number,
  down: boolean,
  scanCode?: number,
): Uint8Array<ArrayBuffer> {
  const cacheKey = down ? key : -key;
  const cached = cache.get(cacheKey);
  if (cached && cached.scanCode === scanCode) return cached.report;
  const record = recordOfKey(key, down);
  const report = scanCode === undefined
    ? encodeReport(record)
    : encodeReport([EV_MSC, MSC_SCAN, scanCode], record);
  cache.set(cacheKey, { scanCode, report });
  return report;
}

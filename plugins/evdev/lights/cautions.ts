import type { Identity } from "../machine.ts";
import { LIGHT_NAMES } from "../device/records.ts";

const APPLE = "05ac";
/** The products that Linux's `hid-apple.c` marks `APPLE_NUMLOCK_EMULATION`. */
const EMULATES_NUM_LOCK = `
  020e 020f 0214 0215 0216 0217 0218 0219 021a 021b 021c 0229 022a 022b 022c 022d 022e 0239 023a
  023b 0255 0256 0257 030a 030b`.trim().split(/\s+/);

/** What lighting a light of this node does besides, if anything. */
export function cautionOf({ vendorId, productId }: Identity, light: number): string | undefined {
  if (LIGHT_NAMES[light] !== "num" || vendorId !== APPLE) return;
  if (!EMULATES_NUM_LOCK.includes(productId)) return;
  return "While it is lit, Linux makes digits of this keyboard's letters.";
}

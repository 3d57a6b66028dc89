import { LIGHT_NAMES } from "../device/records.ts";
import type { NodeIdentity } from "../machine.ts";

const APPLE_VENDOR_ID = "05ac";

/** The product ids that Linux's `hid-apple.c` marks with `APPLE_NUMLOCK_EMULATION`. */
const NUM_LOCK_EMULATING_PRODUCTS = `
  020e 020f 0214 0215 0216 0217 0218 0219 021a 021b 021c 0229 022a 022b 022c 022d 022e 0239 023a
  023b 0255 0256 0257 030a 030b`.trim().split(/\s+/);

/** Returns a warning if turning on this light of a node has a side effect. */
export function cautionOf(node: NodeIdentity, light: number): string | undefined {
  const emulatesNumLock = node.vendorId === APPLE_VENDOR_ID &&
    NUM_LOCK_EMULATING_PRODUCTS.includes(node.productId);
  if (LIGHT_NAMES[light] !== "num" || !emulatesNumLock) return undefined;
  return "While this light is on, Linux turns some of this keyboard's letters into digits.";
}

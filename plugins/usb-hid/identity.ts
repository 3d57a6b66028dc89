/** Derives the id, name and details of a device from what its HID interface reports. @module */

import type { HidInterface } from "./system.ts";

const MAX_SERIAL_OR_PORT_LENGTH = 64;

/** The facts that a device reports about itself. */
export type HidIdentity =
  & Pick<HidInterface, "vendorId" | "productId" | "descriptor">
  & Partial<Pick<HidInterface, "manufacturer" | "product" | "serialNumber" | "release">>;

/**
 * Returns an unused device id, such as `hid-27b8-01ed-2000abcd`. A device without a serial number
 * is identified by its USB port, so that sharing it never shares another device of the same model.
 */
export function idOf(hid: HidInterface, isTaken: (id: string) => boolean): string {
  // For example, `usb-0000:00:14.0-1/input0` becomes `0000:00:14.0-1`.
  const usbPort = hid.phys?.replace(/^usb-|\/input\d+$/g, "");
  const serialOrPort = (hid.serialNumber || usbPort)?.slice(0, MAX_SERIAL_OR_PORT_LENGTH);
  const parts = ["hid", formatUsbId(hid.vendorId), formatUsbId(hid.productId)];
  if (serialOrPort) parts.push(serialOrPort);
  if (hid.interface > 0) parts.push(`if${hid.interface}`);
  const base = parts.join("-").toLowerCase().replace(/[^a-z0-9.]+/g, "-");
  let id = base;
  for (let suffix = 2; isTaken(id); suffix++) id = `${base}-${suffix}`;
  return id;
}

/**
 * Joins the manufacturer and the product, unless the product's name starts with the manufacturer.
 */
export function nameOf({ manufacturer = "", product = "" }: HidIdentity): string {
  const name = product.startsWith(manufacturer) ? product : `${manufacturer} ${product}`;
  return name.trim() || "HID device";
}

/** Returns the vendor and product ids, such as `27b8:01ed`. */
export function modelOf({ vendorId, productId }: HidIdentity): string {
  return `${formatUsbId(vendorId)}:${formatUsbId(productId)}`;
}

/** Returns the `details` that the API shows for the device. */
export function detailsOf(hid: HidInterface): Record<string, string> {
  const details: Record<string, string> = {
    vendorId: formatUsbId(hid.vendorId),
    productId: formatUsbId(hid.productId),
    path: hid.path,
  };
  if (hid.phys) details.phys = hid.phys;
  if (hid.serialNumber) details.serial = hid.serialNumber;
  return details;
}

/** Formats a vendor or product id as `lsusb` does. */
function formatUsbId(id: number): string {
  return id.toString(16).padStart(4, "0");
}

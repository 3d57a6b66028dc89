import type { Found } from "./system.ts";

/** What a device says of itself. */
export type Identity =
  & Pick<Found, "vendorId" | "productId" | "descriptor">
  & Partial<Pick<Found, "manufacturer" | "product" | "serialNumber" | "release">>;

/** Without a serial number the port stands in, so that sharing one device never shares its twin. */
export function idOf(found: Found, isTaken: (id: string) => boolean): string {
  const unit = found.serialNumber || found.phys?.replace(/^usb-|\/input\d+$/g, "");
  const parts = ["hid", hex(found.vendorId), hex(found.productId), unit?.slice(0, 64)];
  if (found.interface > 0) parts.push(`if${found.interface}`);
  const base = parts.filter(Boolean).join("-").toLowerCase().replace(/[^a-z0-9.]+/g, "-");
  let id = base;
  for (let count = 2; isTaken(id); count++) id = `${base}-${count}`;
  return id;
}

/** Its maker and its product, of which many repeat the first. */
export function nameOf({ manufacturer = "", product = "" }: Identity): string {
  const name = product.startsWith(manufacturer) ? product : `${manufacturer} ${product}`;
  return name.trim() || "HID device";
}

/** Its vendor and product ids, such as `27b8:01ed`. */
export function modelOf({ vendorId, productId }: Identity): string {
  return `${hex(vendorId)}:${hex(productId)}`;
}

/** The facts that the API shows. */
export function detailsOf(
  { vendorId, productId, path, phys, serialNumber }: Found,
): Record<string, string> {
  return {
    vendorId: hex(vendorId),
    productId: hex(productId),
    path,
    ...phys && { phys },
    ...serialNumber && { serial: serialNumber },
  };
}

/** A USB vendor's or product's id as `lsusb` writes it. */
function hex(id: number): string {
  return id.toString(16).padStart(4, "0");
}

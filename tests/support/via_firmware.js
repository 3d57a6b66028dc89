/**
 * The lighting of a QMK keyboard with VIA, as quantum/via.c, rgblight.c and rgb_matrix.c behave.
 * `zones` are by channel, 2 for `rgblight` and 3 for `rgb_matrix`: `{on, mode, hue, sat, val, max}`.
 * Before protocol 11 there is one zone at most. `unsafe` collects each command that is neither a
 * read nor known to stay out of the EEPROM.
 */
export function viaFirmware(version, zones) {
  const unsafe = [];

  function get(zone, isMatrix, id) {
    const { on, mode, hue, sat, val, max } = zone;
    if (id === 1) return [Math.floor(val * 255 / max)];
    if (id === 2) return [on || isMatrix && version < 11 ? mode : 0];
    return id === 4 ? [hue, sat] : [];
  }

  function set(zone, isMatrix, id, [first, second]) {
    if (id === 2) {
      if (first > 0 && (zone.on || version >= 11)) zone.mode = first;
      zone.on = first > 0;
    }
    if (!zone.on) return;
    // Only a steady rgblight takes every change: one that breathes or cycles keeps its value or hue.
    const steady = isMatrix || zone.mode === 1;
    if (id === 1 && steady) zone.val = Math.floor(first * zone.max / (isMatrix ? 256 : 255));
    if (id === 4) Object.assign(zone, { hue: steady ? first : zone.hue, sat: second });
  }

  /** The 32 bytes that come back for the 32 of `request`. */
  function answer(request) {
    const data = Uint8Array.from(request);
    const [channel, id, at] = version < 11
      ? [Object.keys(zones)[0], data[1] - 0x7f, 2]
      : [data[1], data[2], 3];
    const zone = zones[channel];
    const known = data[0] === 1 || data[0] === 8 || data[0] === 7 && [1, 2, 4].includes(id);
    if (!known || data.length !== 32) unsafe.push(data.toHex());
    if (data[0] === 1) data.set([0, version], 1);
    // An early keyboard with a plain backlight sends back, unchanged, what it does not know.
    else if (!zone) data[0] = version < 11 ? data[0] : 0xff;
    else if (data[0] === 8) data.set(get(zone, channel == 3, id), at);
    else if (data[0] === 7) set(zone, channel == 3, id, data.subarray(at));
    return data;
  }

  return { zones, unsafe, answer };
}

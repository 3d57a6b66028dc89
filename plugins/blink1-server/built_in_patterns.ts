/** The named patterns that blink(1) scripts expect to exist, in the format of `parsePattern`. */
export const BUILT_IN_PATTERNS: ReadonlyMap<string, string> = new Map(Object.entries({
  "blue flash": flash("0000ff"),
  "calmdown": repeat(
    3,
    "00ff33:2000:1 ff00e9:2000:2 ff0004:2000:1 003fff:2000:2 faff00:2000:1 ffffff:2000:1",
  ),
  "CMYK": repeat(3, "00fff2:800 000000:300 65003c:800 000000:300 ffd905:800 000000:100 000000:700"),
  "dancefloor": repeat(
    6,
    "ff0004:100:1 ff0004:100:2 f2ff00:100:1 f2ff00:100:2",
    "00ff37:100:1 00ff2a:100:2 ff00aa:100:1 ff00b6:100:2",
  ),
  "dawn": repeat(1, "000000:1000 ff6800:15000"),
  "EKG": repeat(5, "0c4f00:0 29ff00:0 0c4f00:100 29ff00:100 0c4f00:2100"),
  "emergency": repeat(3, "ff7c01:0:2 732f00:100 ff7e00:0:1 602700:300:1"),
  "fire shrine": repeat(
    3,
    "751100:0:1 ff1d00:0:2 ff1000:400:1 680300:400:2 000000:900:1 e01200:0 000000:2000",
  ),
  "fireengine": repeat(
    6,
    "ff0000:300:1 ff0000:300:2 000000:100 ff0000:300:2 ff0000:300:1 000000:100",
  ),
  "green flash": flash("00ff00"),
  "groovy": repeat(3, "ff4cff:1000 630000:200 0000ff:100"),
  "lighting storm": repeat(
    3,
    "6f756f:0:1 ffffff:0:2 ffffff:400:1 686868:400:2 000000:900:1 e0e0e0:0 000000:2000",
  ),
  "lowbattery": repeat(3, "7a0000:100 000000:0 7e0000:100 000000:100 000000:3000"),
  "molten lava": repeat(
    3,
    "ff0000:200:1 ff0000:200:2 bd0000:100:1 bd0000:100:2",
    "690000:100:1 690000:100:2 3f0000:200:1 3f0000:200:2",
  ),
  "nightfall": repeat(1, "001980:1000 000000:10000"),
  "off": repeat(1, "000000:100"),
  "palette colors": repeat(
    3,
    "e7009a:1000 3d00e7:1000 00b8e7:1000 00e71e:1000 d7e700:1000 e70000:1000 e7e7e7:1000",
  ),
  "patternA": repeat(3, "ff4cff:700 630000:200 00ff00:100"),
  "patternB": repeat(3, "ff4cff:700 630000:200 0000ff:100"),
  "policecar": repeat(
    6,
    "ff0000:300:1 0000ff:300:2 000000:100 ff0000:300:2 0000ff:300:1 000000:100",
  ),
  "purple flash": flash("ff00ff"),
  "rain": repeat(
    1,
    "0a01ff:100:1 04004f:0:1 1701ff:400:2 04004f:0:2",
    "0019ff:300:1 04004f:300:1 1b01ff:300:2 04004f:0:2",
  ),
  "rave": repeat(
    6,
    "8b8800:0 010b9e:100 009b00:100 a5008c:100 01998e:100 9b0007:100 0114a5:100 8c8d85:100",
  ),
  "red flash": flash("ff0000"),
  "RGB": repeat(3, "ff0000:800 000000:300 00ff00:800 000000:300 0000ff:800 000000:300"),
  "sexy": repeat(
    3,
    "e7009a:400:1 ff007b:0:2 ff00dc:400:1 680029:400:2 000000:900:1 e0006c:0 53004d:2000",
  ),
  "undervolt": repeat(
    1,
    "821500:1000 634100:1000 554f00:1000 395800:1000",
    "00580b:1000 005025:1000 005844:1000 00465a:1000",
  ),
  "white flash": flash("ffffff"),
  "yellow flash": flash("ffff00"),
}));

function flash(color: string): string {
  return repeat(9, `${color}:500 000000:500`);
}

/**
 * Builds the text of a pattern from a shorter notation. Each of `stepLists` has steps separated by
 * spaces. A step is `color:ms`, or `color:ms:ledn` to set only one of the two LEDs.
 */
function repeat(times: number, ...stepLists: string[]): string {
  const lines = stepLists.join(" ").split(" ").map((step) => {
    const [color, ms, ledn = 0] = step.split(":");
    return `#${color},${Number(ms) / 1000},${ledn}`;
  });
  return [times, ...lines].join();
}

/** What people's base64 comes wrapped in. @module */

/** How many characters decide how a text is read. */
export const SAMPLE = 65_536;
/** No pattern here looks further ahead than this many characters. */
export const LOOKAHEAD = 1024;
/** How long the type of a data: URL may be. */
export const MAX_URL_HEAD = 400;

export const DIGITS = /[\w+/]{1,256}|-/y;
export const LINE_BREAK = /\\?(?:\r\n?|\n)|\\n|%0A/iy;
/** White space, and a terminal's colour codes. */
// deno-lint-ignore no-control-regex
export const BLANK = /\x1b\[[\d;]{0,40}[mK]|[\x00-\x20\s\u0085\u00ad\u200b\u2060]|\\[rt]|%0[Dd]/y;
/** A digit or padding, escaped for JSON or for a URL. */
export const ESCAPE = /\\\/|(?:%|\\u00)(?:2[BbFf]|3[Dd])/y;

/** The lines that open and close each kind of armour. */
export const ARMOURS = {
  signed: [/-----BEGIN PGP SIGNED MESSAGE-----/y, /-----BEGIN PGP SIGNATURE-----/y],
  pem: [
    /-{4,5} ?BEGIN [A-Z\d][A-Z\d .,/#]{0,79}(?:-{5}|-{4}(?!.-))/y,
    /-{4,5} ?END [A-Z\d][A-Z\d .,/#]{0,79}-{4,5}/y,
  ],
  mime: [/\bContent-Transfer-Encoding:\s{0,9}base64\b/iy, /--|From /y],
  uuencode: [/\bbegin-base64(?:-encoded)? [0-7]{1,4} /y, /====/y],
} as const;
export const DAMAGED_ARMOUR = /(?:-{2,5}|[–—]{1,5}-{0,3}) ?(?:BEGIN|END) (?=\w)/y;
/** The margin of a diff, a comment or a listing before armour, which is made of base64's digits. */
export const MARGIN =
  /(?:([+-]|\/\/)|\d{1,9}\t)(?= {0,9}-{5}BEGIN [^\r\n]{1,99}\r?\n {0,9}(?:\1(?<=\S)|\d{1,9}\t))/y;
/** What adds one string to another. */
export const PLUS = /(["'`])\s{0,200}\+\s{0,200}\1/y;
export const HEADER = /[A-Za-z][\w-]{0,63}:[ \t\u00a0]/y;
/** That of OpenPGP, also as JSON, a URL or a mail escapes it. */
export const CHECKSUM =
  /(?:=(?:3D)?|\\u003d|%3d)(?:[a-z\d+/]|\\\/|(?:%|\\u00)2[bf]){4}(?![\w+/=]|-(?!----)|\\[/u]|%[23])/iy;
/** The start of a JSON object, as digits. */
export const JSON_OBJECT = /^e(?:y[A-DI-L]|w[k-r0-3]|30)/;
/** What joins the lines of armour that is a string in a program. */
export const JOINT = /["'`](?:[\s+,.\\]{0,200}b?["'`])?/y;

/** The head of a data: URL, of an HTTP credential, of a digest or of a list of strings. */
export const PREFIX = new RegExp(
  `data:[^,\\r\\n]{0,${MAX_URL_HEAD}};base64,|(?:Authorization: ?)?(?:Bearer|Basic) (?=\\S)|` +
    `sha(?:1|224|256|384|512)[-:]|[[{](?=\\s{0,99}["'])`,
  "iy",
);
/** The head of any data: URL, or as much of it as passes the limit. */
export const OTHER_URL = new RegExp(
  `data:(?!\\s)(?:[^,\\r\\n]{0,${MAX_URL_HEAD}},|[^,\\r\\n]{${MAX_URL_HEAD}})`,
  "iy",
);
/** A Markdown fence, with a language unless that is all that the fence holds. */
export const FENCE =
  /(?:`{3,9}|~{3,9})(?: ?(?:[a-z][a-z+#_-]{0,19}|[A-Z]{1,10}|(?:[A-Z][a-z]{2,9}){1,2})\d{0,3}(?: [^\r\n`]{0,80})?(?=(?:\r?\n|\\n)(?!```)))?/y;
/** What starts an item of a list, or a rule between two. */
export const BULLET = /(?:[-*+•–]|\d{1,3}[.)])[ \t]{1,9}(?=\S{2})|-{3,200}(?=[\r\n])/y;
export const COMMENT = /#{1,9}(?=\s)|\/\/ (?=[A-Za-z]{3})/y;
/** An SSH key's type, after any hosts or options. */
export const KEY_TYPE = /(?:[^\r\n]{0,800}?[ \t"'=])??(?:ssh|ecdsa|sk)-[\w@.-]{3,60}[ \t](?=AAAA)/y;
/** A header of a mail: one of MIME's, or any with an empty line and a body after it. */
export const MAIL_HEADER = /(?:MIME|Content)-(?!MD5)|[\w-]{1,64}: \S[^\r\n]{0,400}\r?\n\r?\n\S/iy;

/** The marks that may close each opening quotation mark. */
export const QUOTES: ReadonlyMap<string, string> = new Map(
  ['""', "''", "``", "“”", "„“”", "‘’", "«»"].map((marks) => [marks[0], marks.slice(1)]),
);

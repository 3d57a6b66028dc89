/**
 * The rules that split any pasted text into tokens. The tokenizer tries the rules of the current
 * zone and then `BASE64_RULES`, and the first match wins. `rules.ts` explains the form of a rule.
 *
 * A zone is a part of the text that has its own rules, such as a comment. Armour is a pair of lines
 * that enclose base64, such as PEM's BEGIN and END lines. `conditions.ts` defines the terms digit,
 * block, label, marker and margin.
 *
 * @module
 */

import type { Meaning, Rules, Zone } from "./rules.ts";

/** `-----BEGIN CERTIFICATE-----`, or SSH's `---- BEGIN SSH2 PUBLIC KEY ----`. */
const BEGIN = /-{4,5} ?BEGIN( |%20)[A-Z\d][A-Z\d .,/#%]*(-{5}|-{4}(?!.-))/;
const END = /-{4,5} ?END( |%20)[A-Z\d][A-Z\d .,/#%]*-{4,5}/;
/** The remains of a BEGIN or END line, for example after an editor has replaced its hyphens. */
const DAMAGED_ARMOUR = /[-–—]{2,5} ?(BEGIN|END) (?=\w)|-{5}(?![\w-])/;
/** OpenPGP's checksum, such as `=njUN`. It may be escaped as in a mail, JSON or a URL. */
const CHECKSUM = /(=3D|=|\\u003d|%3d)([a-z\d+/]|\\\/|(%|\\u00)2[bf]){4}(?![\w+/=]|\\[/u]|%[23])/i;
/** `"data":` or `API_KEY=`, which are labels however they are spelled. */
const KEY = /(["'])[\w .$-]+\1 ?:|(export )?[A-Z][A-Z\d]+(_[A-Z\d]{2,})+=(?!=)/;
/** `password: `, `key = ` or `key="`, which are labels if they are spelled like names. */
const NAME = /(?<name>[A-Za-z_$][\w .$-]{0,63})(::?(?=[\s"'])| +=(?= *[\w+/"'])|=(?=["'][\w+/-]))/;
const LABEL = RegExp(`(?:${KEY.source}|${NAME.source}) ?`);

const LIST_MARKER: Meaning = { ignore: "list marker" };
const COMMENT_START: Meaning = { ignore: "comment", enter: "comment" };

/** White space in its plain and escaped forms. */
const SPACE_RULES: Rules = {
  lineBreak: ["anywhere", /\\?(\r\n?|\n)|\\n|%0[Aa]|&#(10|x0?[Aa]);/, { type: "break" }],
  // This includes a terminal's colour codes, control characters and invisible characters.
  blank: [
    "anywhere",
    // deno-lint-ignore no-control-regex
    /\x1b\[[\d;]*[mK]|[\0- \s\x85\xad\u200b\u2060]|\\[rt]|%0[Dd]/,
    { type: "space" },
  ],
  xmlCarriageReturn: ["anywhere", /&#(13|x0?d);/i, { type: "space" }],
  mailQuoteMargin: ["lineStart", />/, { type: "margin" }],
};

const TEXT_RULES: Rules = {
  // JSON Web Tokens
  jwtDot: ["inJwt", /\./, { type: "marker" }],
  jwtEnd: ["inJwtSignature", /,|\s+(?=eyJ)/],

  ...SPACE_RULES,

  // Lists and comments
  // A line of `---`, or a bullet such as `* ` or `1. `
  bullet: ["lineStart", /-{3,}(?=[\r\n])|([*•–]|\d{1,3}[.)])[ \t]+(?=\S\S)/, LIST_MARKER],
  dashBullet: ["listItem", /-[ \t]+(?=\S\S)/, LIST_MARKER],
  plusBullet: ["listItem", /\+[ \t]+(?=\S\S)/, { ...LIST_MARKER, ifAmbiguous: "possible-margin" }],
  hashComment: ["notDirectlyAfterDigits", /#+(?=\s)/, COMMENT_START],
  slashComment: ["lineStart", /\/\/ (?=[a-z]{3})/i, COMMENT_START],

  // Pieces of armour or of a shell script, in a text whose sample has no BEGIN line
  checksum: ["lineStart", CHECKSUM],
  hereDocumentEnd: ["lineStart", /EOF(?=\s*$)/, { error: "stray-word" }],
  lateBegin: ["anywhere", BEGIN, { error: "late-armour", enter: "pem" }],
  endWithoutBegin: ["anywhere", END, { enter: "outsideArmour" }],
  damagedArmour: ["anywhere", DAMAGED_ARMOUR, { error: "damaged-armour", enter: "comment" }],

  // Markdown's code fences
  fenceWithLanguage: [
    "anywhere",
    /(```+|~~~+) ?(?<name>[a-z][\w+#-]{0,19})( [^\n`]*)?(\\?\r?\n|\\n)(?!```)/i,
  ],
  fence: ["anywhere", /```+|~~~+/],

  // Well-known prefixes
  dataUrl: ["notDirectlyAfterDigits", /data:[^,\r\n]{0,400};base64,/i, { type: "marker" }],
  longDataUrl: [
    "notDirectlyAfterDigits",
    /data:(?=\S[^,\r\n]{400})/i,
    { error: "long-data-url", enter: "comment" },
  ],
  plainDataUrl: [
    "notDirectlyAfterDigits",
    /data:(?=\S)(?=.*,)/i,
    { error: "plain-data-url", enter: "comment" },
  ],
  // `Bearer `, `Authorization: Basic ` or `base64:`
  credential: ["notDirectlyAfterDigits", /(Authorization: ?)?(Bearer|Basic) (?=\S)|base64:(?=\S)/i],
  // `sha256-`, `SHA256:` or `sha256//`
  digest: [
    "notDirectlyAfterDigits",
    /(integrity )?sha(1|224|256|384|512)([-:]|\/(?=[\w+/]{43}=)|\/\/?)/i,
  ],
  // `{SSHA}` before an LDAP password
  passwordScheme: ["valueStart", /\{[A-Z][\w-]{1,30}\}/, { error: "possible-name" }],

  // Mail headers and markup. An encoded word looks like `=?UTF-8?B?SGk=?=`.
  encodedWord: ["anywhere", /=\?[\w-]{2,40}\?B\?/i, { type: "marker", ignore: "label" }],
  encodedWordEnd: ["afterBase64", /\?=(?![\w+/=])/],
  tag: [
    "anywhere",
    /<[/?!]?[a-z][\w:-]*(\s[^<>]*?(?=data:)|(\s[^<>]*)?\/?>)/i,
    { error: "markup" },
  ],
  mailHeader: ["lineStart", /(MIME|Content)-(?!MD5)[\w-]+:/i, { error: "several-labels" }],

  // Labels. Only one value may have a label, or it would be unclear which value is wanted.
  label: ["beforeFirstValue", LABEL, { ignore: "label" }],
  // `!!binary`, `|` or `>-` after a key in YAML
  yamlStyle: ["afterLabel", /!!binary|[|>][-+]?/, { ignore: "label" }],
  // A short value with more lines below it, such as `Secret` in `kind: Secret`
  unrelatedValue: ["afterLabel", /[\w+/-]{1,15}(?=\r?\n\s*[\w+/])/, { error: "several-labels" }],
  laterLabel: ["laterValueStart", LABEL, { error: "several-labels" }],

  // Quotes and punctuation of source code
  // `![logo](` in Markdown or `url(` in CSS
  link: ["betweenBlocks", /(!?\[.*?\]|url)\(["']?(?=data:)/, { type: "quote", ignore: "label" }],
  // An opening bracket, or the b of Python's `b'…'`
  beforeString: ["betweenBlocks", /[[{](?=\s*["'])|b(?=["'])/],
  // The `" + "` in `"SGVs" + "bG8h"`
  concatenation: ["inQuotes", /(["'`])\s*\+\s*\1/, { type: "space" }],
  // The first closing quote in `"SGVs" "bG8h"`
  adjacentString: [
    "inQuotes",
    /(["'])(?=\s+\1)/,
    { type: "quote", ifAmbiguous: "adjacent-strings" },
  ],
  closingQuote: ["inQuotes", /["']?\)|["'`“”’»](?=b["']|[^\w/]|$)/, { type: "quote" }],
  openingQuote: ["betweenBlocks", /["'`“„‘«]/, { type: "quote" }],
  separator: ["afterValue", /[,;.\]}]|\+(?=[\s"'])/],
};

const COMMENT_RULES: Rules = {
  text: ["anywhere", /[^\r\n]{1,256}/u, { ignore: "comment" }],
  end: ["anywhere", /\r\n?|\n/, { type: "break", enter: "text" }],
};

const OUTSIDE_ARMOUR_RULES: Rules = {
  ...SPACE_RULES,
  // A prefix, such as the `+` of a diff, on both the BEGIN line and the next line. On the next
  // line it would be decoded as a digit.
  margin: [
    "lineStart",
    /([-+]|\/\/|\d+\t)(?= *-{5}BEGIN .*\s+(\1|\d+\t))/,
    { error: "possible-margin" },
  ],
  // A signed message is plain text, in which OpenPGP escapes armour lines with "- ".
  signedText: ["anywhere", /-----BEGIN PGP SIGNED MESSAGE-----|- -----.*/, {
    ignore: "commentary",
  }],
  begin: ["anywhere", BEGIN, { type: "marker", enter: "pem" }],
  mailPart: [
    "anywhere",
    /Content-Transfer-Encoding:\s*base64\b/i,
    { type: "marker", enter: "attachment" },
  ],
  uuencode: [
    "anywhere",
    /begin-base64(-encoded)? [0-7]+ .*/,
    { type: "marker", enter: "attachment" },
  ],
  endWithoutBegin: ["anywhere", END, { error: "damaged-armour" }],
  prose: ["anywhere", /\w+|[^]/u, { ignore: "commentary" }],
};

const PEM_RULES: Rules = {
  ...SPACE_RULES,
  end: ["anywhere", END, { enter: "outsideArmour" }],
  damagedArmour: ["anywhere", DAMAGED_ARMOUR, { error: "damaged-armour" }],
  checksum: ["anywhere", CHECKSUM],
  commentedOut: ["lineStart", /#/, { type: "margin", ignore: "margin" }],
  // `Version: 2.1`. In SSH's armour, a backslash continues a header on the next line.
  header: [
    "betweenBlocks",
    /[\w-]+:(?=\s)(?!.*-----END)(\\\r?\n|.)*(?=[\r\n])/,
    { ignore: "header" },
  ],
  // The next two rules are for armour in a string of JSON or source code.
  headerInString: ["betweenBlocks", /[\w-]+: .*?(?=\\[rn])/, { ignore: "header" }],
  concatenation: ["anywhere", /["'`]([\s+,.\\]*b?["'`])?/, { type: "space" }],
};

const ATTACHMENT_RULES: Rules = {
  ...SPACE_RULES,
  // A MIME boundary, the next mail of a mailbox, or the last line of `uuencode -m`
  end: ["notDirectlyAfterDigits", /--|From |====/, { enter: "outsideArmour" }],
  header: ["betweenBlocks", /[\w-]+:(\r?\n[ \t]+\S|.)*(?=[\r\n])/, { ignore: "commentary" }],
};

export const ZONE_RULES: Record<Zone, Rules> = {
  text: TEXT_RULES,
  comment: COMMENT_RULES,
  outsideArmour: OUTSIDE_ARMOUR_RULES,
  pem: PEM_RULES,
  attachment: ATTACHMENT_RULES,
};

/** The rules that are tried last, in every zone. */
export const BASE64_RULES: Rules = {
  // Words that would otherwise be decoded
  wordBeforeValue: ["valueStart", /(?<word>[\w-]+)(?=\s+[\w+/-])/, { error: "stray-word" }],
  wordAfterValue: ["afterValue", /(?<word>[\w-]+)(?![\w+/=-])/, { error: "stray-word" }],
  wordAfterDigits: ["afterFirstRun", /(?<word>[\w.-]+)(?![\w+/=-])/, { error: "stray-word" }],

  // Digits that could be something else
  possibleMargin: ["valueStart", /[-+]/, { type: "digits", ifAmbiguous: "possible-margin" }],
  possibleBullet: ["lineStart", /[-+](?= )/, { type: "digits", ifAmbiguous: "possible-margin" }],
  possiblePrefix: [
    "valueStart",
    /[a-z]{2,}_|[A-Za-z][a-z]{3,}(?=\s)/,
    { type: "digits", ifAmbiguous: "possible-name" },
  ],

  // Digits and padding, which may be escaped as in JSON or a URL
  digits: ["anywhere", /[\w+/]+|-|\\\/|(%|\\u00)2[BbFf]/, { type: "digits" }],
  incompletePadding: ["twoDigitsOfFour", /=(?=[\w+/])/, { error: "misplaced-padding" }],
  paddingBeforeDigits: [
    "threeDigitsOfFour",
    /=(?=[\w+/])/,
    { type: "padding", ifAmbiguous: "misplaced-padding" },
  ],
  padding: ["anywhere", /=|(%|\\u00)3[Dd]/, { type: "padding" }],

  // Invalid characters that have a more helpful message than "illegal"
  ellipsis: ["anywhere", /\.{3}|…|[*•]{3,}/, { error: "abbreviated" }],
  mark: ["anywhere", /[.,]/, { error: "ambiguous-mark" }],
};

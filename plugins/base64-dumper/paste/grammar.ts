import type { Fault } from "./fault.ts";
import type { Position } from "./positions.ts";

/** What a piece of text means. By default it only ends a block. */
export interface Meaning {
  /** What follows a `herald` is base64, even if it looks like a word. */
  is?: "digits" | "padding" | "space" | "break" | "margin" | "quote" | "herald";
  /** What it is reported as, if it says something that is left out. */
  skip?: string;
  fault?: Fault["kind"];
  /** Its fault if the reading is in doubt. */
  doubt?: Fault["kind"];
  enter?: Zone;
}
/** The first rule that matches takes the text. A group `name` or `word` must look like one. */
export type Rules = Record<string, [Position, RegExp, Meaning?]>;
export type Zone = "text" | "comment" | "outside" | "pem" | "part";
/** One way to read a text that shows its `sign`: rules to try before and after those of a zone. */
export type Reading = { sign?: RegExp; start?: Zone; first?: Rules; last?: Rules; asks?: boolean };

const BEGIN = /-{4,5} ?BEGIN( |%20)[A-Z\d][A-Z\d .,/#%]*(-{5}|-{4}(?!.-))/;
const END = /-{4,5} ?END( |%20)[A-Z\d][A-Z\d .,/#%]*-{4,5}/;
const DAMAGED = /[-–—]{2,5} ?(BEGIN|END) (?=\w)|-{5}(?![\w-])/;
const CHECKSUM = /(=3D|=|\\u003d|%3d)([a-z\d+/]|\\\/|(%|\\u00)2[bf]){4}(?![\w+/=]|\\[/u]|%[23])/i;
const NAME = /(?<name>[A-Za-z_$][\w .$-]{0,63})(::?(?=[\s"'])| +=(?= *[\w+/"'])|=(?=["'][\w+/-]))/;
const KEY = /(["'])[\w .$-]+\1 ?:|(export )?[A-Z][A-Z\d]+(_[A-Z\d]{2,})+=(?!=)/;
const LABEL = RegExp(`(?:${KEY.source}|${NAME.source}) ?`);

const SPACE: Rules = {
  lineBreak: ["any", /\\?(\r\n?|\n)|\\n|%0[Aa]|&#(10|x0?[Aa]);/, { is: "break" }],
  // deno-lint-ignore no-control-regex
  blank: ["any", /\x1b\[[\d;]*[mK]|[\0- \s\x85\xad\u200b\u2060]|\\[rt]|%0[Dd]/, { is: "space" }],
  xmlReturn: ["any", /&#(13|x0?d);/i, { is: "space" }],
  mailMargin: ["line", />/, { is: "margin" }],
};

/** The rules of each zone of a text. */
export const ZONES: Record<Zone, Rules> = {
  text: {
    tokenDot: ["json", /\./, { is: "herald" }],
    tokenEnd: ["token", /,|\s+(?=eyJ)/],
    ...SPACE,
    bullet: ["line", /-{3,}(?=[\r\n])|([*•–]|\d{1,3}[.)])[ \t]+(?=\S\S)/, { skip: "list marker" }],
    dash: ["item", /-[ \t]+(?=\S\S)/, { skip: "list marker" }],
    plus: ["item", /\+[ \t]+(?=\S\S)/, { skip: "list marker", doubt: "margin" }],
    comment: ["gap", /#+(?=\s)/, { skip: "comment", enter: "comment" }],
    slashes: ["line", /\/\/ (?=[a-z]{3})/i, { skip: "comment", enter: "comment" }],
    checksum: ["line", CHECKSUM],
    hereDocument: ["line", /EOF(?=\s*$)/, { fault: "word" }],
    lateBegin: ["any", BEGIN, { fault: "late", enter: "pem" }],
    loneEnd: ["any", END, { enter: "outside" }],
    damaged: ["any", DAMAGED, { fault: "armour", enter: "comment" }],
    language: ["any", /(```+|~~~+) ?(?<name>[a-z][\w+#-]{0,19})( [^\n`]*)?(\\?\r?\n|\\n)(?!```)/i],
    fence: ["any", /```+|~~~+/],
    dataUrl: ["gap", /data:[^,\r\n]{0,400};base64,/i, { is: "herald" }],
    longUrl: ["gap", /data:(?=\S[^,\r\n]{400})/i, { fault: "longUrl", enter: "comment" }],
    otherUrl: ["gap", /data:(?=\S)(?=.*,)/i, { fault: "url", enter: "comment" }],
    credential: ["gap", /(Authorization: ?)?(Bearer|Basic) (?=\S)|base64:(?=\S)/i],
    digest: ["gap", /(integrity )?sha(1|224|256|384|512)([-:]|\/(?=[\w+/]{43}=)|\/\/?)/i],
    scheme: ["value", /\{[A-Z][\w-]{1,30}\}/, { fault: "name" }],
    encodedWord: ["any", /=\?[\w-]{2,40}\?B\?/i, { is: "herald", skip: "label" }],
    encodedWordEnd: ["glued", /\?=(?![\w+/=])/],
    tag: ["any", /<[/?!]?[a-z][\w:-]*(\s[^<>]*?(?=data:)|(\s[^<>]*)?\/?>)/i, { fault: "markup" }],
    mailHeader: ["line", /(MIME|Content)-(?!MD5)[\w-]+:/i, { fault: "labels" }],
    label: ["head", LABEL, { skip: "label" }],
    yamlStyle: ["labelled", /!!binary|[|>][-+]?/, { skip: "label" }],
    otherValue: ["labelled", /[\w+/-]{1,15}(?=\r?\n\s*[\w+/])/, { fault: "labels" }],
    furtherLabel: ["field", LABEL, { fault: "labels" }],
    link: ["between", /(!?\[.*?\]|url)\(["']?(?=data:)/, { is: "quote", skip: "label" }],
    bracket: ["between", /[[{](?=\s*["'])|b(?=["'])/],
    stringSum: ["quoted", /(["'`])\s*\+\s*\1/, { is: "space" }],
    adjacentString: ["quoted", /(["'])(?=\s+\1)/, { is: "quote", doubt: "split" }],
    closingQuote: ["quoted", /["']?\)|["'`“”’»](?=b["']|[^\w/]|$)/, { is: "quote" }],
    openingQuote: ["between", /["'`“„‘«]/, { is: "quote" }],
    separator: ["after", /[,;.\]}]|\+(?=[\s"'])/],
  },
  comment: {
    text: ["any", /[^\r\n]{1,256}/u, { skip: "comment" }],
    end: ["any", /\r\n?|\n/, { is: "break", enter: "text" }],
  },
  outside: {
    ...SPACE,
    margin: ["line", /([-+]|\/\/|\d+\t)(?= *-{5}BEGIN .*\s+(\1|\d+\t))/, { fault: "margin" }],
    signedText: ["any", /-----BEGIN PGP SIGNED MESSAGE-----|- -----.*/, { skip: "commentary" }],
    pem: ["any", BEGIN, { is: "herald", enter: "pem" }],
    mime: ["any", /Content-Transfer-Encoding:\s*base64\b/i, { is: "herald", enter: "part" }],
    uuencode: ["any", /begin-base64(-encoded)? [0-7]+ .*/, { is: "herald", enter: "part" }],
    loneEnd: ["any", END, { fault: "armour" }],
    prose: ["any", /\w+|[^]/u, { skip: "commentary" }],
  },
  pem: {
    ...SPACE,
    end: ["any", END, { enter: "outside" }],
    damaged: ["any", DAMAGED, { fault: "armour" }],
    checksum: ["any", CHECKSUM],
    commentedOut: ["line", /#/, { is: "margin", skip: "margin" }],
    header: ["between", /[\w-]+:\s(?!.*-----END)(\\\r?\n|.)*(?=[\r\n])/, { skip: "header" }],
    headerInString: ["between", /[\w-]+: .*?(?=\\[rn])/, { skip: "header" }],
    stringJoint: ["any", /["'`]([\s+,.\\]*b?["'`])?/, { is: "space" }],
  },
  part: {
    ...SPACE,
    boundary: ["gap", /--|From |====/, { enter: "outside" }],
    header: ["between", /[\w-]+:(\r?\n[ \t]+\S|.)*(?=[\r\n])/, { skip: "commentary" }],
  },
};

/** What the rules of a zone leave. Digits and padding may be escaped as in JSON or a URL. */
export const BASE64: Rules = {
  firstWord: ["value", /(?<word>[\w-]+)(?=\s+[\w+/-])/, { fault: "word" }],
  laterWord: ["after", /(?<word>[\w-]+)(?![\w+/=-])/, { fault: "word" }],
  lastWord: ["second", /(?<word>[\w.-]+)(?![\w+/=-])/, { fault: "word" }],
  possibleMargin: ["value", /[-+]/, { is: "digits", doubt: "margin" }],
  possibleBullet: ["line", /[-+](?= )/, { is: "digits", doubt: "margin" }],
  possiblePrefix: ["value", /[a-z]{2,}_|[A-Za-z][a-z]{3,}(?=\s)/, { is: "digits", doubt: "name" }],
  digits: ["any", /[\w+/]+|-|\\\/|(%|\\u00)2[BbFf]/, { is: "digits" }],
  halfPadding: ["half", /=(?=[\w+/])/, { fault: "padding" }],
  innerPadding: ["short", /=(?=[\w+/])/, { is: "padding", doubt: "padding" }],
  padding: ["any", /=|(%|\\u00)3[Dd]/, { is: "padding" }],
  ellipsis: ["any", /\.{3}|…|[*•]{3,}/, { fault: "cut" }],
  mark: ["any", /[.,]/, { fault: "mark" }],
};

/**
 * The interpretations of a text that `detectFormat` chooses from. `rules.ts` explains the form of a
 * rule, and `conditions.ts` defines the terms digit, label, marker and margin.
 *
 * @module
 */

import type { Meaning, PasteFormat, Rules } from "./rules.ts";

/** All of an SSH key's line before the key: any options or host names, and the key's type. */
const SSH_KEY_TYPE = /(?!\s*#)(.*?[ \t"'=])??(ssh|ecdsa|sk)-[\w@.-]+[ \t](?=AAAA)/;
/** `token=` before a value. */
const VARIABLE = /(export )?(?<name>[\w.-]{3,64})=(?=-|\s*[\w+/])/;
/** A value whose last group has two or three digits, with the unused bits at 0. */
const UNPADDED_VALUE = /([\w+/-]{4}){4,}[\w+/-]([AQgw]|[\w+/-][AEIMQUYcgkosw048])/;

const KEY_TYPE: Meaning = { type: "marker", ignore: "key type" };
const POSSIBLE_MARGIN: Meaning = {
  type: "margin",
  ignore: "margin",
  ifAmbiguous: "possible-margin",
};

/** If several formats fit equally well, the earliest wins. */
export const FORMATS: Record<string, PasteFormat> = {
  /** Only text inside armour (BEGIN and END lines) is data. It rules out all other formats. */
  armoured: { startZone: "outsideArmour" },

  /** `ssh-ed25519 AAAA… ada@home` */
  sshKeys: {
    signature: /(ssh|ecdsa|sk)-[\w@.-]{3,60}[ \t]AAAA/,
    first: {
      keyType: ["lineStart", SSH_KEY_TYPE, KEY_TYPE],
      nextKeyType: ["afterBase64", RegExp(`[ "']${SSH_KEY_TYPE.source}`), KEY_TYPE],
      comment: ["afterBase64", /[ \t"']/, { enter: "comment" }],
    },
  },

  /** Every line starts with the same `+`, `-` or `#`, as in a diff. */
  leftMargin: {
    signature: /^([-+](?=\S)|#)(.*[\r\n]+\1)+(.*\S)?\s*$/,
    first: { margin: ["firstColumn", /[-+#]/, POSSIBLE_MARGIN] },
  },

  /** Every line but the last ends with `+`, which is how psql shows a value of several lines. */
  rightMargin: {
    signature: /^( ?([\w+/]{4})+\+\r?\n)+ ?[\w+/=]*\s*$/,
    first: {
      margin: ["afterBase64", /\+(?=\r?\n)/, POSSIBLE_MARGIN],
      digits: ["anywhere", /[\w+/]+(?=\+\r?\n)/, { type: "digits" }],
    },
  },

  /** The output of `cat -n`. */
  numberedLines: {
    signature: /^\s*\d+\t.*[\r\n]+ *\d+\t/,
    first: { lineNumber: ["lineStart", /\d+\t/, { type: "margin", ignore: "margin" }] },
  },

  /** Every line ends as an unpadded value would, so the lines may be separate values. */
  valueOnEachLine: {
    signature: RegExp(`^(${UNPADDED_VALUE.source}(\\r?\\n|$)){2,}$`),
    first: { endOfValue: ["afterBase64", /\r?\n/, { ifAmbiguous: "ambiguous-line-break" }] },
  },

  /** The value follows a name that consists of base64 digits too. */
  named: {
    last: {
      // `ID=` and `PASSWORD=` are too much like padded base64 to be skipped without asking.
      paddedName: [
        "beforeFirstValue",
        /(?<name>\w\w(?==\w)|(\w{4})+)=(?=\s*[\w+/])/,
        { error: "possible-name" },
      ],
      variable: ["beforeFirstValue", VARIABLE, { ignore: "label", ifAmbiguous: "possible-name" }],
      laterVariable: [
        "laterValueStart",
        /(?<name>[\w.-]{3,64})=(?=[\w+/-])/,
        { error: "several-labels" },
      ],
      // `user:…`
      userName: ["valueStart", /(?<name>[\w.-]{1,64}):(?=[\w+/-])/, { error: "possible-name" }],
      // `sk_live_…` or `whsec_…`
      keyPrefix: ["valueStart", /([a-z]{2,}_[a-z]{4}|[a-z]{5,})_/, { error: "possible-name" }],
      // `Token …`
      word: [
        "valueStart",
        /(?<name>[a-z]{2,20})(?= +[\w+/-]{8,}(?![\w+/ -]))/i,
        { error: "stray-word" },
      ],
    },
  },

  /** Only the rules of `grammar.ts`. */
  bare: {},

  /** The text starts like a list item, but its `+` or `-` is a digit. */
  notAList: {
    signature: /^[-+] [^+-]/,
    first: { digit: ["beforeFirstValue", /[-+]/, { type: "digits" }] },
  },
};

/** What commas and dots can be. Each format is tried with each of these, in this order. */
export const MARK_RULES = {
  /** The comma follows the first cell of a CSV row, as in `admin,c2VjcmV0`. */
  afterName: {
    name: ["beforeFirstValue", /(\d{3,}|[A-Z]?[a-z]{3,}),(?=.)/, { error: "possible-name" }],
  },
  digits: {
    threeDots: ["anywhere", /\.{3}/, { type: "digits", ifAmbiguous: "abbreviated" }],
    mark: ["anywhere", /[.,]/, { type: "digits", ifAmbiguous: "ambiguous-mark" }],
  },
  separators: {
    mark: ["anywhere", /(?!\.{3})[.,]/, { ifAmbiguous: "ambiguous-mark" }],
  },
} satisfies Record<string, Rules>;

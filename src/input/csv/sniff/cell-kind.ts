/** A rough guess at what a cell holds: enough to tell a header from data, and a good split from a bad one. */
export type Kind = "empty" | "missing" | "number" | "moment" | "flag" | "link" | "text";

const LONGEST_VALUE = 300;
/** A cell that is longer than `false` fits no pattern unless it has one of these marks. */
const LONGEST_WORD = 5;
const VALUE_MARK = /[\d:@-]/;
const MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\\.?";
const TIME = "\\d{1,2}:\\d\\d(?::\\d\\d(?:[.,]\\d+)?)?(?: ?[ap]m)?(?: ?(?:z|utc|gmt|[+-]\\d\\d(?::?\\d\\d)?))?";
const DATE = [
  "\\d{4}[-/.]\\d\\d?[-/.]\\d\\d?",
  "\\d\\d?[-/.]\\d\\d?[-/.]\\d{2,4}",
  "\\d{4}-(?:\\d\\d|q\\d)",
  `\\d\\d?[ /-]${MONTH},?[ /-]\\d{2,4}`,
  `${MONTH} \\d\\d?,? \\d{4}`,
].join("|");

const PATTERNS: readonly [Kind, RegExp][] = [
  [
    "number",
    /^[-+−]?[$€£¥]?(?:(?:\d+|\d{1,3}(?:[,.'\u00a0\u202f]\d{3})+)(?:[.,]\d*)?|\.\d+)(?:e[-+]?\d+)?(?: ?[%€])?$/i,
  ],
  ["moment", new RegExp(`^(?:(?:[a-z]{3},? )?(?:${DATE})(?:(?:t|,? )${TIME})?|${TIME})$`, "i")],
  ["missing", /^(?:n\/?a|#n\/a|nan|null|none|nil|\\n|-+|[?.])$/i],
  ["flag", /^(?:true|false)$/i],
  ["link", /^(?:[a-z]+:\/\/[^\s,;|^]+|[\w.+-]+@[\w-]+\.[\w.-]+|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})$/i],
];

export function kindOf(cell: string): Kind {
  const text = cell.trim();
  if (text === "") return "empty";
  if (text.length > LONGEST_VALUE || (text.length > LONGEST_WORD && !VALUE_MARK.test(text))) return "text";
  for (const each of PATTERNS) if (each[1].test(text)) return each[0];
  return "text";
}

/** Whether the kind is typical of data, and unusual for a column's name. */
export function isValue(kind: Kind): boolean {
  return kind !== "text" && kind !== "empty" && kind !== "missing";
}

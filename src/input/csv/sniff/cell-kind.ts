/** A rough guess at what a cell holds: enough to tell a header from data, and a good split from a bad one. */
export type Kind = "empty" | "missing" | "number" | "moment" | "flag" | "link" | "text";

const LONGEST_VALUE = 300;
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
  return (text.length <= LONGEST_VALUE && PATTERNS.find(([, pattern]) => pattern.test(text))?.[0]) || "text";
}

/** Whether the kind is typical of data, and unusual for a column's name. */
export function isValue(kind: Kind): boolean {
  return kind !== "text" && kind !== "empty" && kind !== "missing";
}

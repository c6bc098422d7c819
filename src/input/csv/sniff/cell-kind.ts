/** A rough guess at what a cell holds: enough to tell a header from data, and a good split from a bad one. */
export type Kind = "empty" | "missing" | "number" | "moment" | "flag" | "link" | "text";

const LONGEST_VALUE = 300;
const MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\\.?";
const TIME = "\\d{1,2}:\\d\\d(?::\\d\\d(?:[.,]\\d+)?)?(?: ?[ap]m)?(?: ?(?:z|utc|gmt|[+-]\\d\\d(?::?\\d\\d)?))?";
const DATE: string = [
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

/** Whether a kind is one that a column's name would not have. */
export function isValue(kind: Kind): boolean {
  return kind !== "text" && kind !== "empty" && kind !== "missing";
}

/** The commonest item; the greatest of those that tie. */
export function commonest<Item extends string | number>(items: Item[]): Item | undefined {
  const counts = new Map<Item, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return [...counts].sort(([a, m], [b, n]) => n - m || (a < b ? 1 : -1))[0]?.[0];
}

/** The fraction of `items` that pass; 0 when there are none. */
export function share<Item>(items: readonly Item[], passes: (item: Item) => boolean): number {
  return items.filter(passes).length / Math.max(1, items.length);
}

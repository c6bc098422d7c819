// Formats that inference leaves alone, since a number or a text may look the same by chance.
import { formatOf } from "../../../values/format.js";
import { numberPattern, type NumberStyle } from "../../../values/number.js";
import { nameKind } from "../keys/key-names.js";
import { hasWord } from "../names.js";

export interface FormatGuess {
  formats: string[];
  /** Whether the column's name says the same as its values. */
  nameAgrees: boolean;
  why: string;
}

const DATE_WORD =
  /date|datum|fecha|time|ymd|^(day|dt|dob|birth(day)?|born|since|until|created|updated|modified|expir(y|es|ation))$/;
const COMPACT_DATES = ["yyyyMMdd", "yyyyMMddHHmmss"];
const LIKELY_YEAR = /^(1[89]|2[01]|99)/;

const MONEY_WORD = new RegExp(
  "amount|price|cost|total|salar|revenue|income|budget|balance|payment|expen[sd]|profit|sales|earning|compensation|" +
    "^(amt|(fee|wage|value|charge|fare|rate|rent|gift|grant|award|donation|contribution|loan|debt|asset|fund|tip|" +
    "discount|refund|credit|debit|deposit|premium|benefit|dollar|euro|prize|fine|bill|due)s?|pay|paid|tax(es)?|gross|net|" +
    "sum|spend(ing)?|spent|funding|raised|worth|cash|money|bonus|loss|cap|valuation|msrp|usd|eur|gbp|preis|betrag|prix|precio)$",
);
/** An opening bracket, then a currency sign before or after the digits. */
const AMOUNT = /^(\(?)[-+]?(?:([A-Z]{0,2}\p{Sc})\s?-?)?[\d.,](?:[\d.,'’\s]*\d)?(?:\s?(\p{Sc}))?\)?$/u;
// prettier-ignore
const SEPARATORS: Pick<NumberStyle, "group" | "decimal" | "lakh">[] = [
  { group: ",", decimal: ".", lakh: false }, { group: ".", decimal: ",", lakh: false },
  { group: " ", decimal: ",", lakh: false }, { group: " ", decimal: ".", lakh: false },
  { group: "'", decimal: ".", lakh: false }, { group: ",", decimal: ".", lakh: true },
];
/** The signs of places where `1,000` is always a thousand. */
const POINT_CURRENCY = /^(US)?[$£¥₹₩]$/;

function compactDate(name: string, samples: readonly string[]): FormatGuess | undefined {
  // An identifier stays one, since it may have to match an integer in another table.
  const isDateName = hasWord(name, DATE_WORD) || /_(on|at)$/i.test(name);
  if (!isDateName || nameKind(name, "") === "qualified") return undefined;
  const pattern = COMPACT_DATES.find((each) =>
    samples.every((text) => LIKELY_YEAR.test(text) && formatOf(each)!.typeOf(text)),
  );
  const why = "It is named as a date, and every value is one.";
  return pattern === undefined ? undefined : { formats: [pattern], nameAgrees: true, why };
}

function currency(name: string, samples: readonly string[]): FormatGuess | undefined {
  const matches = samples.map((text) => AMOUNT.exec(text.trim()));
  if (matches.includes(null)) return undefined;
  // Amounts in several currencies cannot be compared, so they are not one column of numbers.
  const signs = new Set(matches.flatMap((match) => match![2] ?? match![3] ?? []));
  if (signs.size !== 1) return undefined;
  const padded = samples.some((text) => text !== text.trim());
  const readings = SEPARATORS.map((separators) =>
    matches.map((match, at) => {
      const [, open = "", before = "", after = ""] = match!;
      const affixes = { prefix: open + before, suffix: after + (open && ")") };
      const pattern = numberPattern({ ...separators, ...affixes, padded });
      return { pattern, value: formatOf(pattern)?.value(samples[at]!) };
    }),
  ).filter((cells) => cells.every(({ value }) => value !== undefined));
  const [first] = readings;
  const isAmbiguous = readings.some((cells) => cells.some(({ value }, at) => value !== first![at]!.value));
  if (!first || (isAmbiguous && !POINT_CURRENCY.test([...signs][0]!))) return undefined;
  const formats = [...new Set(first.map(({ pattern }) => pattern))].sort();
  return { formats, nameAgrees: hasWord(name, MONEY_WORD), why: "Every value is an amount in one currency." };
}

/** The formats of `yyyyMMdd` dates or of amounts of money, if all of `samples` are such. */
export function guessFormats(name: string, samples: readonly string[]): FormatGuess | undefined {
  return samples.length === 0 ? undefined : (compactDate(name, samples) ?? currency(name, samples));
}

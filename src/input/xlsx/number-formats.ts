// A date in a workbook is a number. Only the cell's number format says that it is a date.

/** What a number format shows. A `duration` counts hours past 24, as `[h]:mm` does. */
export type Shown = "number" | "date" | "datetime" | "time" | "duration";

/**
 * The formats that a workbook names by number alone (ECMA-376, part 1, 18.8.30), those of East Asian and Thai Excel
 * included. A few are dates in one country and times in another. They count as dates, since a date below 1 is a time.
 */
const BUILT_IN: readonly [first: number, last: number, shown: Shown][] = [
  [14, 17, "date"],
  [18, 21, "time"],
  [22, 22, "datetime"],
  [27, 31, "date"],
  [32, 33, "time"],
  [34, 36, "date"],
  [45, 45, "time"],
  [46, 46, "duration"],
  [47, 47, "time"],
  [50, 58, "date"],
  [71, 74, "date"],
  [75, 76, "time"],
  [77, 77, "datetime"],
  [78, 78, "time"],
  [79, 79, "duration"],
  [80, 80, "time"],
  [81, 81, "date"],
];

/** Excel's own limit. */
const LONGEST_CODE = 255;
/** Quoted text, an escaped character, and the characters that set a width or fill the cell. */
const LITERALS = /"[^"]*"|[\\_*]./g;

export function shownByBuiltIn(id: number): Shown {
  return BUILT_IN.find(([first, last]) => id >= first && id <= last)?.[2] ?? "number";
}

export function shownByCode(code: string): Shown {
  const [section = ""] = code.slice(0, LONGEST_CODE).replace(LITERALS, "").toLowerCase().split(";");
  if (/\[(?:h+|m+|s+)\]/.test(section)) return "duration";
  // The rest of the brackets hold colours, conditions, currencies and locales.
  const letters = section.replace(/\[[^\]]*\]|general|standard|am\/pm|a\/p/g, "").replace(/s[.,]0+/, "s");
  // A place for a digit makes it a number, whatever unit follows without its quotes.
  if (/[0#?]/.test(letters)) return "number";
  const hasTime = /[hs]/.test(letters);
  // Beside hours or seconds, `m` and `mm` are minutes. `aaa` is a weekday, and `ge` the year of an era.
  const hasDate = /[yd]|mmm|aaa|ge/.test(letters) || (!hasTime && letters.includes("m"));
  if (hasDate) return hasTime ? "datetime" : "date";
  return hasTime ? "time" : "number";
}

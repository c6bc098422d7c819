// Tells of data that is in a file, but that no check gets to see.
import type { Contract } from "../contract/document.js";
import type { Finding } from "../findings/finding.js";
import { sumTallies } from "../findings/tally.js";
import { plural } from "../findings/words.js";
import type { FileStats, Unread } from "../input/format.js";
import { rowName, violation } from "./violation.js";

/** Notes the rows that an option leaves out although they look like data. */
export function skippedDataNotes(contract: Contract, files: readonly FileStats[], examples: number): Finding[] {
  return (["skipRowsAfterHeader", "skipFooterRows"] as const).flatMap((option): Finding[] => {
    const tallies = files.map(({ file, otherRows }) => {
      const lines = otherRows?.skippedData[option] ?? [];
      return { count: lines.length, locations: lines.map((line) => ({ file, line })) };
    });
    const tally = sumTallies(tallies, examples);
    if (tally.count === 0) return [];
    const message = `${option} leaves ${plural(tally.count, "row that fits", "rows that fit")} the table unchecked`;
    const hint = `If the file no longer has the rows that it was meant for, lower ${option} or remove it.`;
    // A note is printed without its locations.
    const [first] = tally.locations;
    const detail = first && `${tally.count === 1 ? "It" : "The first"} is ${rowName(contract, first, true)}.`;
    return [{ ...violation(contract, "data_row_skipped", undefined, message, tally, hint), level: "info", detail }];
  });
}

const UNREAD: Record<keyof Unread, { message: (count: number) => string; hint: string }> = {
  formulas: {
    message: (count) =>
      `${plural(count, "formula has no saved value, and is", "formulas have no saved value, and are")} read as null`,
    hint: "Open the workbook in Excel or LibreOffice and save it, or have the program that makes it write values.",
  },
  repeatedKeys: {
    message: (count) => `${plural(count, "record has", "records have")} a key twice; only its last value is checked`,
    hint: 'Remove one of the two, since programs differ on which they read. mode: "strict" refuses such records.',
  },
};

/** Warns of values that a reader had to leave out. */
export function unreadWarnings(contract: Contract, files: readonly FileStats[], examples: number): Finding[] {
  return Object.entries(UNREAD).flatMap(([kind, { message, hint }]): Finding[] => {
    const tally = sumTallies(
      files.flatMap(({ unread }) => unread?.[kind as keyof Unread] ?? []),
      examples,
    );
    if (tally.count === 0) return [];
    return [
      { ...violation(contract, "malformed_csv", undefined, message(tally.count), tally, hint), level: "warning" },
    ];
  });
}

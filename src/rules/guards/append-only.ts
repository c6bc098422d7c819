import * as z from "zod";
import { omitUndefined, type Location } from "../../findings/finding.js";
import type { RowChanges, RowExamples } from "../../findings/row-changes.js";
import { digits, listed, plural } from "../../findings/words.js";
import type { Guard, Trip } from "./guard.js";

const options = {
  /** Trips when a row was removed or changed. Default: false. */
  appendOnly: z.boolean().optional(),
};

/** With no key, a row that was edited cannot be told from one that was removed. */
function whatHappened({ removed, changed }: RowChanges, { key }: RowExamples): string {
  const rows = (count: number): string => plural(count, "row was", "rows were");
  if (key.length === 0) return `${rows(removed)} removed or changed`;
  if (removed === 0) return `${rows(changed)} changed`;
  return `${rows(removed)} removed${changed > 0 ? ` and ${digits(changed)} changed` : ""}`;
}

function detailOf(changes: RowChanges, { removed }: RowExamples): string {
  const columns = Object.entries(changes.columns).sort(([, a], [, b]) => b - a);
  const places = removed.map(({ file, line, row, cell }) =>
    cell !== undefined ? `${cell} of ${file}` : row !== undefined ? `row ${row} of ${file}` : `${file}:${line}`,
  );
  const which =
    changes.removed === 1
      ? "The row that is gone"
      : changes.removed > places.length
        ? "The first of the rows that are gone"
        : "The rows that are gone";
  return [
    columns.length > 0 && `Values changed in ${listed(columns.map(([name, count]) => `${name} (${digits(count)})`))}.`,
    places.length > 0 && `${which} stood at ${listed(places, places.length)}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

export const appendOnlyGuard: Guard<typeof options> = {
  options,
  usual: false,
  reportedBy: [],
  followsFrom: ["rowLoss", "nullRise", "collapsedColumn", "rewrittenColumn"],

  // All files are judged together, so that a row which moved to another one is not lost.
  async inDataset({ compareRows, rowsBefore }): Promise<Trip[]> {
    const diff = await compareRows();
    const count = diff ? diff.changes.removed + diff.changes.changed : 0;
    if (!diff || count === 0) return [];
    const { changes, examples, editsHash: fingerprint } = diff;
    const locations: Location[] = [
      ...examples.changed.map(({ file, line, row }) => omitUndefined({ file, line, row })),
      // A row that is gone has no line today.
      ...[...new Set(examples.removed.map(({ file }) => file))].map((file) => ({ file })),
    ];
    const message = `${whatHappened(changes, examples)}, in data that may only grow`;
    return [
      {
        from: rowsBefore,
        to: rowsBefore - count,
        count,
        fingerprint,
        message,
        detail: detailOf(changes, examples),
        locations,
      },
    ];
  },
};

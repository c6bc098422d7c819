// Runs the guards of a contract, and makes findings of their trips.
import { createHash } from "node:crypto";
import { stableText } from "../../contract/text.js";
import { CELL_QUOTES, omitUndefined, type Finding } from "../../findings/finding.js";
import { plural } from "../../findings/words.js";
import { hashText } from "../../values/hash.js";
import { GUARDS } from "../table.js";
import type { Comparison, Update } from "./comparison.js";
import type { Guard, Trip } from "./guard.js";
import { termOf } from "./terms.js";

/** A trip, with the file that it is in. */
interface Placed {
  trip: Trip;
  comparison?: Comparison;
}

/** The trips of one guard on one column, in any number of files. */
export interface Tripped {
  finding: Finding;
  /** The columns that it is about. */
  columns: string[];
  /** Empty when it is about the whole dataset. */
  files: string[];
}

interface Judging {
  update: Update;
  comparisons: readonly Comparison[];
  /** The commit that holds the earlier version. */
  commit: string;
}

/** Tells one set of values in some columns from another, as far as the sample shows them, in any order of the rows. */
function cellsFingerprint({ after, columns }: Comparison, labels: readonly (string | null | undefined)[]): number {
  const places = columns.flatMap((pair) => (labels.includes(pair.label) ? pair.after : []));
  const rows = places.length > 0 ? after.sample.filter(({ hash }) => hash < after.sampledBelow) : [];
  return rows.reduce(
    (sum, { hash, cells }) => (sum + hashText(`${hash} ${places.map((at) => cells[at]).join("\0")}`)) >>> 0,
    0,
  );
}

/** The same for the same change to the same rows, on any branch, so that an acceptance holds for that change alone. */
function tripId(dataset: string, guard: string, placed: readonly Placed[], { update, comparisons }: Judging): string {
  const versions = ({ before, after }: Comparison): string[] => [
    after.stats.file,
    before.fingerprint,
    after.fingerprint,
  ];
  const parts = placed.map(({ trip: { column = null, from, to, partner, fingerprint }, comparison }) => {
    return [
      column,
      from,
      to,
      fingerprint ?? (comparison ? cellsFingerprint(comparison, [column, partner]) : null),
      comparison ? versions(comparison) : [update.removed, comparisons.map(versions)],
    ];
  });
  return createHash("sha256")
    .update(stableText([dataset, guard, parts]))
    .digest("hex")
    .slice(0, 12);
}

function trippedOf(guard: string, placed: readonly Placed[], judging: Judging): Tripped {
  const { update, commit } = judging;
  const { dataset } = update.contract;
  const [{ trip, comparison }, ...others] = placed as [Placed, ...Placed[]];
  const earlier = comparison?.before.stats.file;
  const against = `${earlier && earlier !== comparison.after.stats.file ? `${earlier} at ` : ""}${commit.slice(0, 7)}`;
  const more = others.length > 0 && `The guard also trips in ${plural(others.length, "more file")}.`;
  const finding: Finding = omitUndefined({
    code: "guard_tripped",
    level: "error",
    dataset,
    column: trip.column,
    message: trip.message,
    detail: [trip.detail, `Held against ${against}.`, more].filter(Boolean).join(" "),
    guard,
    id: tripId(dataset, guard, placed, judging),
    from: trip.from,
    to: trip.to,
    commit,
    count: placed.reduce((sum, each) => sum + each.trip.count, 0),
    locations: placed.flatMap((each) => each.trip.locations).slice(0, update.examples),
    [CELL_QUOTES]: trip.quotes,
  });
  const files = placed.flatMap((each) => each.comparison?.after.stats.file ?? []);
  return { finding, columns: [trip.column, trip.partner].filter((name) => name !== undefined), files };
}

/** Every trip, in the order of the table. `withoutEchoes` leaves out those that repeat another finding. */
export async function judge(judging: Judging): Promise<Tripped[]> {
  const { update, comparisons } = judging;
  const tripped: Tripped[] = [];
  for (const [name, guard] of Object.entries<Guard>(GUARDS)) {
    const setting = update.contract.guards?.[termOf(name)];
    if (setting === undefined) continue;
    const byColumn = new Map<string | undefined, Placed[]>();
    for (const comparison of comparisons) {
      for (const trip of guard.inFile?.(comparison, setting) ?? [])
        byColumn.set(trip.column, [...(byColumn.get(trip.column) ?? []), { trip, comparison }]);
    }
    const ofDataset = ((await guard.inDataset?.(update, setting)) ?? []).map((trip) => [{ trip }]);
    for (const placed of [...byColumn.values(), ...ofDataset]) tripped.push(trippedOf(name, placed, judging));
  }
  return tripped;
}

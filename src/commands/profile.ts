import { isUndecided, nullsOf, type Contract } from "../contract/document.js";
import { schemaFromProfile } from "./schema-from-profile.js";
import { UsageError } from "../findings/errors.js";
import { profileSource, type Profile, type ProfileOptions } from "../dataset/profile.js";
import { nullTest } from "../stats/nulls.js";
import { openTable } from "../input/csv/table.js";
import type { Input } from "../input/format.js";
import { compareValues, formatsOf, valueReader } from "../values/format.js";
import { isNumeric, isTemporal } from "../values/types.js";
import { inputsOfArguments, withRereadable, type FileArguments } from "../dataset/arguments.js";
import { sizeOf, type Progress } from "../dataset/files.js";
import { Suggester, type Suggestions } from "./suggest/suggest.js";

export interface InspectSettings extends FileArguments {
  options: Omit<ProfileOptions, "path">;
  ranges: boolean;
  suggest: boolean;
  progress?: Progress;
}

export interface Inspection {
  profile: Profile;
  contract: Contract;
  /** For each column of numbers, dates or times, its extremes in the plain spelling. */
  ranges: ({ low: string; high: string } | undefined)[];
  suggestions?: Suggestions;
}

/** Ranges and keys compare typed values, and the types are known only after the profile: hence a second pass. */
async function compareRows(
  source: Input,
  inspection: Inspection,
  { options, suggest, progress }: InspectSettings,
): Promise<void> {
  const { profile, contract, ranges } = inspection;
  const isNull = nullTest(nullsOf(contract));
  const suggester = suggest && !profile.truncated ? new Suggester(profile, contract) : undefined;
  const readers = contract.columns.map(({ type, formats }) => valueReader(type, formatsOf(type, formats)));
  const ordered = contract.columns.filter(
    (column) => (isNumeric(column.type) || isTemporal(column.type)) && !isUndecided(column),
  );
  let left = profile.rows;
  progress?.expect(sizeOf([source]));
  for await (const batch of (await openTable(source, { options, onBytes: progress?.advance })).batches) {
    for (const { cells } of batch.slice(0, left)) {
      const values = readers.map((read, at) =>
        cells[at] === undefined || isNull(cells[at]) ? undefined : read(cells[at]),
      );
      suggester?.add(values);
      for (const { index, type } of ordered) {
        const value = values[index];
        if (value === undefined) continue;
        const range = (ranges[index] ??= { low: value, high: value });
        if (compareValues(type, value, range.low) < 0) range.low = value;
        else if (compareValues(type, value, range.high) > 0) range.high = value;
      }
    }
    if ((left -= batch.length) <= 0) break;
  }
  inspection.suggestions = suggest ? (suggester?.finish() ?? {}) : undefined;
}

/** Profiles one file, with what a person needs in order to declare more about it. It writes nothing. */
export async function inspectFile(settings: InspectSettings): Promise<Inspection> {
  const { inputs, missing } = await inputsOfArguments(settings);
  if (missing[0]) throw missing[0];
  if (inputs.length > 1)
    throw new UsageError(`${settings.paths[0]} matches several files.`, "Profile one at a time, or use `flat infer`.");
  const twice = settings.ranges || settings.suggest;
  const inspect = async ([source]: Input[]): Promise<Inspection> => {
    settings.progress?.expect(sizeOf([source!]));
    const profile = await profileSource(source!, settings.options, settings.progress?.advance);
    const inspection: Inspection = { profile, contract: schemaFromProfile({ profile }), ranges: [] };
    if (twice) await compareRows(source!, inspection, settings);
    return inspection;
  };
  return twice ? withRereadable(inputs, inspect) : inspect(inputs);
}

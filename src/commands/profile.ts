import { isUndecided, nullsOf, type Contract } from "../contract/document.js";
import { cellReader } from "../contract/fit.js";
import { inputsOfArguments, withRereadable, type FileArguments } from "../dataset/arguments.js";
import { sizeOf, type Progress } from "../dataset/files.js";
import { profileInput, type Profile, type ProfileOptions } from "../dataset/profile.js";
import { UsageError } from "../findings/errors.js";
import { omitUndefined } from "../findings/finding.js";
import { inputRows } from "../input/formats.js";
import type { Input } from "../input/input.js";
import { nullTest } from "../stats/nulls.js";
import { compareValues } from "../values/format.js";
import { isNumeric, isTemporal } from "../values/types.js";
import { schemaFromProfile } from "./schema-from-profile.js";
import type { Suggestions } from "./suggest/one-file.js";

interface ProfileSettings extends FileArguments {
  options: Omit<ProfileOptions, "path">;
  ranges: boolean;
  suggest: boolean;
  progress?: Progress;
}

export interface ProfileResult {
  profile: Profile;
  contract: Contract;
  /** For each column of numbers, dates or times, its lowest and highest value in the plain format. */
  ranges: ({ low: string; high: string } | undefined)[];
  suggestions?: Suggestions;
}

/** A second pass finds ranges. They compare typed values, and the types are known only after the first. */
async function findRanges(input: Input, result: ProfileResult, settings: ProfileSettings): Promise<void> {
  const { options, progress } = settings;
  const { profile, contract, ranges } = result;
  const isNull = nullTest(nullsOf(contract));
  const readers = contract.columns.map((column) => cellReader(column));
  const ordered = contract.columns.filter(
    (column) => (isNumeric(column.type) || isTemporal(column.type)) && !isUndecided(column),
  );
  let left = profile.rows;
  progress?.expect(sizeOf([input]));
  for await (const batch of inputRows(input, { options, onBytes: progress?.advance })) {
    for (const { cells } of batch.slice(0, left)) {
      const values = readers.map((read, at) =>
        cells[at] === undefined || isNull(cells[at]) ? undefined : read(cells[at]),
      );
      for (const { index, type } of ordered) {
        const value = values[index];
        if (value === undefined || value === "NaN") continue;
        const range = (ranges[index] ??= { low: value, high: value });
        if (compareValues(type, value, range.low) < 0) range.low = value;
        else if (compareValues(type, value, range.high) > 0) range.high = value;
      }
    }
    if ((left -= batch.length) <= 0) break;
  }
}

async function suggestionsFor(
  input: Input,
  { profile, contract }: ProfileResult,
  settings: ProfileSettings,
): Promise<Suggestions> {
  if (profile.truncated) return {};
  const { optionsForFile } = await import("./suggest/one-file.js");
  const given = { ...omitUndefined(settings.options), name: contract.dataset, path: input.name };
  return optionsForFile(given, input, settings.progress);
}

/** Profiles one file, and adds the ranges and suggestions that were asked for. It writes nothing. */
export async function profileWithAdvice(settings: ProfileSettings): Promise<ProfileResult> {
  const { inputs, missing } = await inputsOfArguments(settings);
  if (missing[0]) throw missing[0];
  if (inputs.length > 1)
    throw new UsageError(`${settings.paths[0]} matches several files.`, "Profile one at a time, or use `flat infer`.");
  const twice = settings.ranges || settings.suggest;
  const profileOne = async ([input]: Input[]): Promise<ProfileResult> => {
    settings.progress?.expect(sizeOf([input!]));
    const profile = await profileInput(input!, settings.options, settings.progress?.advance);
    const result: ProfileResult = { profile, contract: schemaFromProfile({ profile }), ranges: [] };
    if (settings.ranges) await findRanges(input!, result, settings);
    if (settings.suggest) result.suggestions = await suggestionsFor(input!, result, settings);
    return result;
  };
  return twice ? withRereadable(inputs, profileOne) : profileOne(inputs);
}

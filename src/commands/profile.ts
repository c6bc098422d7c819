import type { Contract } from "../contract/document.js";
import { inputsOfArguments, withRereadable, type FileArguments } from "../dataset/arguments.js";
import { sizeOf, withMembers, type Progress } from "../dataset/files.js";
import { findRanges, profileInput, type Profile, type ProfileOptions } from "../dataset/profile/profile.js";
import type { Ranges } from "../dataset/profile/ranges.js";
import { Pool } from "../dataset/threads/pool.js";
import { UsageError } from "../findings/errors.js";
import { omitUndefined } from "../findings/finding.js";
import type { Input } from "../input/input.js";
import { schemaFromProfile } from "./schema-from-profile.js";
import type { Suggestions } from "./suggest/one-file.js";

/** One thread profiles less than this in a second or two, and a worker would add a sixth to the memory. */
const LEAST_SHARED_BYTES = 128 << 20;

interface ProfileSettings extends FileArguments {
  options: Omit<ProfileOptions, "path">;
  ranges: boolean;
  suggest: boolean;
  jobs?: number;
  progress?: Progress;
}

export interface ProfileResult {
  profile: Profile;
  contract: Contract;
  ranges: Ranges;
  suggestions?: Suggestions;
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
  const { inputs: found, missing } = await inputsOfArguments(settings);
  if (missing[0]) throw missing[0];
  const inputs = await withMembers(found, settings.options.member);
  if (inputs.length > 1)
    throw new UsageError(`${settings.paths[0]} matches several files.`, "Profile one at a time, or use `flat infer`.");
  const twice = settings.ranges || settings.suggest;
  const { options, progress } = settings;
  const pool = new Pool(settings.jobs);
  const profileOne = async ([input]: Input[]): Promise<ProfileResult> => {
    const size = sizeOf([input!]);
    const sharing = { threads: pool, onBytes: progress?.advance };
    progress?.expect(size);
    if (settings.jobs !== undefined || size >= LEAST_SHARED_BYTES) pool.expectAlone(input!, size);
    const profile = await profileInput(input!, options, sharing);
    const result: ProfileResult = { profile, contract: schemaFromProfile({ profile }), ranges: [] };
    if (settings.ranges) {
      progress?.expect(size);
      result.ranges = await findRanges(input!, options, result.contract, sharing);
    }
    if (settings.suggest) result.suggestions = await suggestionsFor(input!, result, settings);
    return result;
  };
  return (twice ? withRereadable(inputs, profileOne) : profileOne(inputs)).finally(() => pool.close());
}

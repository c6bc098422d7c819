// Reads the datasets that changed, with their earlier versions, and runs the guards on them.
import { acceptanceOfTrip, type Acceptance } from "../changes/acceptance.js";
import type { Project } from "../config/project.js";
import { blobIdOf } from "../dataset/cache/contents.js";
import { openEntries } from "../dataset/cache/dataset.js";
import { cachedDigest } from "../dataset/cache/digests.js";
import type { Entries } from "../dataset/cache/entries.js";
import { holdAgainstEarlier, type Held } from "../dataset/guards/hold.js";
import { readingOf } from "../dataset/guards/read.js";
import { UsageError, type FileError } from "../findings/errors.js";
import type { Finding } from "../findings/finding.js";
import type { RowChanges } from "../findings/row-changes.js";
import { findingOf } from "../findings/tally.js";
import { acceptCommand, plural } from "../findings/words.js";
import { blobInput } from "../git/blob-input.js";
import type { Repository } from "../git/repository.js";
import { hintFor, onlyUnreadable, Unreadable } from "../git/unreadable.js";
import type { Digest } from "../rules/guards/digest.js";
import { newAcceptances } from "./accepted.js";
import { Earlier, type PastDataset, type PastFile } from "./earlier.js";
import { uncheckedFinding, type Against, type Guarded, type GuardOptions, type Suspect } from "./guarded.js";
import type { ProjectRun } from "./load.js";

function holdDataset(
  { run, blobs }: Suspect,
  past: PastDataset,
  commit: string,
  entries: Entries | undefined,
  { pool, progress }: GuardOptions,
): Promise<Held> {
  const { declarations, examples, cache } = run;
  const today = run.draft!.contract;
  const [then, now] = [past.contract, today].map((contract) => {
    return { reading: readingOf(declarations, contract, examples), today, pool, progress };
  });
  const files = run.inputs.map((input) => ({ name: input.name, blob: blobs.get(input.name), input }));
  const rows = new Map(run.draft!.files.map((stats) => [stats.file, stats.rows]));
  const readEarlier = ({ name, blob, entry }: PastFile): Promise<Digest> =>
    cachedDigest(entries, { name, id: blob, open: () => blobInput(entry, name, { onDisk: true }) }, then!);
  const readToday = ({ name, input }: (typeof files)[number]): Promise<Digest> => {
    const isUnchanged = (): boolean => cache!.isUnchanged(input);
    return cachedDigest(entries, { name, id: cache?.contentOf(input)?.id, open: () => input, isUnchanged }, now!);
  };
  return holdAgainstEarlier({
    before: {
      ...past,
      commit,
      digestOf: readEarlier,
      open: ({ entry, name }) => blobInput(entry, name),
      declarations: then!.reading.declarations,
    },
    after: {
      files,
      contract: today,
      digestOf: readToday,
      open: ({ input }) => input,
      declarations,
      rowsIn: ({ name }) => rows.get(name) ?? 0,
      hashOf: ({ input: { path } }) => path && blobIdOf(path),
    },
    examples,
  });
}

/** What this clone lacks can be fetched, so a gate warns of it. An earlier version that was broken stays so. */
function unreadFinding({ declarations }: ProjectRun, errors: readonly FileError[], { kind, commit }: Against): Finding {
  const lacking = errors.filter((error) => error instanceof Unreadable);
  const { message, file } = lacking[0] ?? errors[0]!;
  return {
    code: "guards_unchecked",
    level: lacking.length > 0 && kind !== "head" ? "warning" : "info",
    dataset: declarations.name,
    message: `The guards could not read the earlier version of ${errors.length > 1 ? plural(errors.length, "file") : file}`,
    detail: `At ${commit.slice(0, 7)}, ${message}`,
    hint: lacking.length > 0 ? hintFor(lacking.map(({ remedy }) => remedy)) : "Review this change by hand.",
  };
}

function settled(trip: Finding, acceptances: readonly Acceptance[], { kind, ref }: Against): Finding {
  const acceptance = acceptanceOfTrip(trip, acceptances, { severalCommits: kind === "push" });
  if (acceptance) return { ...trip, level: "info", accepted: { reason: acceptance.reason } };
  return { ...trip, hint: `Fix the data. If the change is intended, run \`${acceptCommand([trip.id!], ref)}\`.` };
}

/** An acceptance that the earlier commit already had is used up. None counts when that cannot be seen. */
async function freshAcceptances(earlier: Earlier): Promise<Acceptance[]> {
  const { tree, contracts } = await earlier.load();
  const outcome = await newAcceptances(earlier.past, tree, contracts).catch(onlyUnreadable);
  return outcome instanceof Unreadable ? [] : outcome.acceptances;
}

/** The counts only inform. Having no room for their temporary files must not change the verdict. */
function rowChangesOf(held: Held): Promise<RowChanges | undefined> {
  return held.countRows().catch((error) => (error instanceof UsageError ? undefined : Promise.reject(error)));
}

/** Data that Git does not track has no earlier version in any run, so it does not count as added. */
function rowsOfNew({ run, blobs }: Suspect): RowChanges | undefined {
  const added = run.draft!.files.reduce((sum, { rows }) => sum + rows, 0);
  return blobs.size > 0 ? { added, removed: 0, changed: 0, unchanged: 0, columns: {} } : undefined;
}

export async function guardChanges(
  project: Project,
  repository: Repository,
  suspects: readonly Suspect[],
  against: Against,
  options: GuardOptions,
): Promise<Guarded> {
  const { commit } = against;
  const earlier = new Earlier(project, repository, commit);
  const entries = options.cache === false ? undefined : (await openEntries(project.root))?.entries;
  const { tripped, unchecked }: Guarded = { tripped: [], unchecked: [] };
  const brandNew: ProjectRun[] = [];
  const rowChanges = new Map<string, RowChanges>();
  try {
    for (const suspect of suspects) {
      const past = await earlier.dataset(suspect.run.declarations).catch(onlyUnreadable);
      let rows: RowChanges | undefined;
      if (past instanceof Unreadable) unchecked.push(unreadFinding(suspect.run, [past], against));
      else if (past.files.length === 0) {
        brandNew.push(suspect.run);
        if (options.countRows) rows = rowsOfNew(suspect);
      } else {
        const held = await holdDataset(suspect, past, commit, entries, options);
        tripped.push(...held.tripped);
        unchecked.push(...held.damaged.map((error) => findingOf(error, suspect.run.declarations.name)));
        if (held.unread.length > 0) unchecked.push(unreadFinding(suspect.run, held.unread, against));
        if (options.countRows) rows = await rowChangesOf(held);
      }
      if (rows) rowChanges.set(suspect.run.declarations.name, rows);
    }
    const acceptances = tripped.length > 0 ? await freshAcceptances(earlier) : [];
    for (const each of tripped) each.finding = settled(each.finding, acceptances, against);
  } finally {
    earlier.close();
  }
  unchecked.push(...uncheckedFinding(brandNew, `the data has no earlier version in Git at ${commit.slice(0, 7)}`));
  return { tripped, unchecked, rowChanges };
}

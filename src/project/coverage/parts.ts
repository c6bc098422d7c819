// Finds the tables that no dataset reads, inside the zips and workbooks that some dataset has.
import { resolve } from "node:path";
import { FileError, onlyFileError } from "../../findings/errors.js";
import { compareText } from "../../findings/words.js";
import { isWorkbookName } from "../../input/file-names.js";
import { treeOf } from "../../input/file-tree.js";
import { inputsIn } from "../../input/formats.js";
import type { Input } from "../../input/input.js";
import { memberName, splitName } from "../../input/zip/names.js";
import { coverTest, exclusionTest, withoutIgnored, type Covering } from "./strays.js";
import { hasParts, sheetsIn, tableMembers, tableSheetsIn, type Part } from "./tables.js";

/** A dataset, as far as it decides what is read of its files. */
export interface Reader {
  files: readonly string[];
  /** Its `member` and `sheet`. */
  part?: Part;
}

/** A table inside a file. Its `member` is never a glob. */
export interface PartOfFile {
  file: string;
  part: Part;
}

type PartTest = (part: Part) => boolean;

/** What `cover` calls a member or a sheet: `feed.zip!/stops.txt`, `shop.xlsx!/Orders`. */
export function partName({ file, part: { member, sheet } }: PartOfFile): string {
  return [file, member?.replace(/^\.?\//, ""), sheet].filter((name) => name !== undefined).join("!/");
}

/** `readers` are the parts of the datasets that have the workbook. */
async function unreadSheets(input: Input, readers: readonly Part[], isWanted: PartTest): Promise<Part[]> {
  const read = readers.map(({ sheet }) => sheet);
  const sheets = await tableSheetsIn(input, { except: read, isWanted: (sheet) => isWanted({ sheet }) });
  return sheets.map(({ name }) => ({ sheet: name }));
}

/** For each member that is read, the parts of its datasets. Undefined if one of them cannot tell which member is its own. */
async function readersOfMembers(archive: Input, readers: readonly Part[]): Promise<Map<string, Part[]> | undefined> {
  const read = new Map<string, Part[]>();
  for (const reader of readers) {
    const inputs = await inputsIn(archive, reader.member).catch(onlyFileError);
    if (inputs instanceof FileError && inputs.code !== "file_missing") return undefined;
    for (const { name } of inputs instanceof FileError ? [] : inputs) {
      const { member } = splitName(name);
      if (member === undefined) return undefined;
      read.set(member, [...(read.get(member) ?? []), reader]);
    }
  }
  return read;
}

async function unreadMembers(archive: Input, readers: readonly Part[], isWanted: PartTest): Promise<Part[]> {
  const read = await readersOfMembers(archive, readers);
  if (!read) return [];
  const parts: Part[] = [];
  for (const member of await tableMembers(archive, true, read)) {
    if (!isWanted({ member })) continue;
    const [input, own] = [{ ...archive, name: memberName(archive.name, member) }, read.get(member)];
    const isWantedSheet: PartTest = (part) => isWanted({ member, ...part });
    // A member that cannot be read counts as a table, as a file does, unless its dataset reports it.
    const whole: Part[] = own ? [] : [{}];
    const inside = isWorkbookName(member)
      ? await (own ? unreadSheets(input, own, isWantedSheet) : sheetsIn(input)).catch(onlyFileError)
      : whole;
    for (const part of inside instanceof FileError ? whole : inside)
      if (isWantedSheet(part)) parts.push({ member, ...part });
  }
  return parts;
}

/**
 * The tables in `files` that none of `datasets` reads, and that `cover` does not exclude by name. A file that cannot be
 * read has none, since its dataset reports it.
 */
export async function unreadParts(
  project: Covering,
  datasets: readonly Reader[],
  files: readonly string[],
): Promise<PartOfFile[]> {
  const readers = new Map(files.filter(hasParts).map((file): [string, Part[]] => [file, []]));
  for (const { files: own, part = {} } of datasets) for (const file of own) readers.get(file)?.push(part);
  const isExcluded = await exclusionTest(project);
  const found: PartOfFile[] = [];
  for (const [file, own] of [...readers].sort(([a], [b]) => compareText(a, b))) {
    const input = treeOf(project).input(resolve(project.root, file), file);
    const isWanted: PartTest = (part) => !isExcluded(partName({ file, part }));
    const parts = await (isWorkbookName(file) ? unreadSheets : unreadMembers)(input, own, isWanted).catch(
      onlyFileError,
    );
    for (const part of parts instanceof FileError ? [] : parts) found.push({ file, part });
  }
  return found;
}

/** The unread tables in those files of `datasets` that are under `cover`. */
export async function uncoveredParts(project: Covering, datasets: readonly Reader[]): Promise<PartOfFile[]> {
  const isCovered = await coverTest(project);
  const files = datasets.flatMap(({ files: own }) => own.filter((file) => hasParts(file) && isCovered(file)));
  return withoutIgnored(project, await unreadParts(project, datasets, files));
}

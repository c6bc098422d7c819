import { asList } from "../../contract/document.js";
import { fileTest } from "../../dataset/file-patterns.js";
import { compareText, listed, plural, quoted } from "../../findings/words.js";
import type { Part } from "../../project/coverage/tables.js";
import { groupTables, type Group } from "./grouping/group.js";
import { outlineWithPart, withMemberGlobs } from "./grouping/inside.js";
import { datasetNames } from "./grouping/naming.js";
import type { Preview, Skipped } from "./preview.js";

/** A dataset that the config does not have yet. */
export interface NewDataset {
  name: string;
  /** As the config will have it. */
  path: string | string[];
  /** Its `member` and `sheet`. */
  part?: Part;
  files: string[];
  /** The deepest folder that holds all its files, and will hold the next. */
  folder: string;
}

function groupNotes(name: string, { tables, isListed }: Group): string[] {
  const notes: string[] = [];
  const layouts = [...new Map(tables.map((table) => [JSON.stringify(table.columns), table])).values()];
  if (layouts.length > 1) {
    const all = new Set(layouts.flatMap(({ columns, hasHeader }): string[] => (hasHeader ? columns : [])));
    const partial = [...all].filter((column) => layouts.some(({ columns }) => !columns.includes(column)));
    const detail = partial.length > 0 ? `not every file has ${listed(partial.map(quoted))}` : "in number or order";
    notes.push(
      `The columns of the ${plural(tables.length, "file")} of ${name} differ: ${detail}. ` +
        "One contract covers them all; if they are different tables, split the dataset in the config.",
    );
  }
  if (isListed)
    notes.push(`${name} lists its files one by one, since a glob would match other files too. \`flat add\` adds more.`);
  return notes;
}

function folderOf({ outline }: Group): string {
  const [fixed = ""] = outline.split("\0");
  return fixed.slice(0, Math.max(0, fixed.lastIndexOf("/"))) || ".";
}

/** Sorts tables into datasets, sorted by name, whose paths take in none of the files that cannot be read. An empty
 * part of a series is the exception: the dataset has it, and it no longer counts as skipped. */
export async function newDatasets(
  root: string,
  tables: readonly Preview[],
  skipped: readonly Skipped[],
  namesInUse: readonly string[] = [],
): Promise<{ datasets: NewDataset[]; notes: string[]; skipped: Skipped[] }> {
  const empty = new Set(skipped.flatMap(({ file, empty }) => (empty ? file : [])));
  const groups = await groupTables(root, withMemberGlobs(tables, skipped), empty);
  const names = datasetNames(
    groups.map(({ outline, tables }) => outlineWithPart(outline, tables[0]!.part)),
    namesInUse,
  );
  const datasets = groups.map((group, at): NewDataset => {
    const isOwn = fileTest(root, asList(group.path));
    const files = [...group.tables, ...skipped.filter(({ file, empty }) => empty && isOwn(file))].map(
      ({ file }) => file,
    );
    return { name: names[at]!, path: group.path, part: group.tables[0]!.part, files, folder: folderOf(group) };
  });
  const taken = new Set(datasets.flatMap(({ files }) => files));
  return {
    skipped: skipped.filter(({ file }) => !taken.has(file)),
    datasets: datasets.sort((a, b) => compareText(a.name, b.name)),
    notes: groups.flatMap((group, at) => groupNotes(names[at]!, group)),
  };
}

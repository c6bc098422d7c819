// Tables inside a file: the members of a zip, and the sheets of a workbook.
import picomatch from "picomatch";
import { splitName } from "../../../input/zip/names.js";
import type { Part } from "../../../project/coverage/tables.js";
import { nameOf, type Preview, type Skipped } from "../preview.js";
import { seriesPattern } from "./globs.js";
import { bucketsOf, seriesKey, splitEnding, splitIntoSeries } from "./series.js";

const DEFAULT_SHEET_NAME = /^(sheet|tabelle|feuil|hoja|foglio|blad|planilha|table|data)\s*\d*$/i;

/** The glob of a series of members, if it matches none of `others`. */
function globFor(members: readonly string[], others: readonly string[]): string | undefined {
  return (new Set(members).size > 1 ? seriesPattern(members).globs : []).find((glob) => {
    const matches = picomatch(glob);
    return members.every((member) => matches(member)) && !others.some((member) => matches(member));
  });
}

/** `tables` are the members of one archive, or of a series of archives. */
function joinSeries(tables: readonly Preview[], unreadable: readonly string[]): Preview[] {
  const archives = new Set(tables.map(({ file }) => file));
  const broken = unreadable.map(splitName).flatMap(({ file, member }) => (archives.has(file) && member) || []);
  const asFiles = new Map(tables.map((table) => [{ ...table, file: table.part.member! }, table]));
  return splitIntoSeries([...asFiles.keys()]).flatMap((series) => {
    const [own, members] = [series.map((each) => asFiles.get(each)!), series.map(({ file }) => file)];
    const names = new Set(own.map(nameOf));
    const others = tables.flatMap((table) => (names.has(nameOf(table)) ? [] : table.part.member!));
    const member = globFor(members, [...others, ...broken]);
    if (member === undefined) return own;
    return bucketsOf(own, ({ file }) => file).map(([first]) => ({ ...first!, part: { ...first!.part, member } }));
  });
}

/** Puts one table with a glob as its `member` in the place of members whose names differ only in dates or numbers. */
export function withMemberGlobs(tables: readonly Preview[], skipped: readonly Skipped[]): Preview[] {
  const unreadable = skipped.flatMap(({ file, empty }) => (empty ? [] : file));
  const members = tables.filter(({ part }) => part.member !== undefined);
  const alike = bucketsOf(members, ({ file, part }) => JSON.stringify([seriesKey(file), part.sheet]));
  return [
    ...tables.filter(({ part }) => part.member === undefined),
    ...alike.flatMap((same) => joinSeries(same, unreadable)),
  ];
}

/** Adds a member and a sheet to an outline as if they were files in a folder, so that they name the dataset. */
export function outlineWithPart(outline: string, { member, sheet }: Part): string {
  const [stem, ending] = splitEnding(outline);
  const inner = member === undefined ? "" : `/${splitEnding(member)[0].replace(/(\[0-9\])?\*|\?+/g, "\0")}`;
  const last = sheet === undefined ? "" : (DEFAULT_SHEET_NAME.test(sheet) ? "_" : "/") + sheet.replace(/[/.]/g, "_");
  return stem + inner + last + ending;
}

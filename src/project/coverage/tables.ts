// Which files are tables. `init` and `cover` must agree on it, or a new project would fail its first check.
import { extensionKind, isAside, isToolJson, isWorkbookName } from "../../input/file-names.js";
import type { ReadOptions, ReadRequest, Row, TableHead } from "../../input/format.js";
import { holdsTable, readTop, unpacked } from "../../input/formats.js";
import type { Input } from "../../input/input.js";
import type { SheetChoice, TableSheet } from "../../input/xlsx/table-sheets.js";
import { memberName, splitName } from "../../input/zip/names.js";

const ROWS_READ = 100;
const ZIP = /\.zip$/i;
/** What may lie beside the tables of an archive of data. */
const OTHER_DATA = /\.(txt|dat|json|geojson)$/i;

export type TableTop = TableHead & { rows: Row[] };

/** A file that may be data. */
export interface Candidate {
  /** Relative to the folder of the config, with `/` between names. */
  file: string;
  /** Whether its extension or the user says that it is a table. If not, its content decides. */
  vouched: boolean;
}

/** Where in a file a table lies. Each option is absent where its default finds the table. */
export type Part = Pick<ReadOptions, "member" | "sheet">;

export function hasDataExtension(file: string): boolean {
  return (extensionKind(file) !== undefined && !isToolJson(file)) || ZIP.test(file);
}

export function candidateOf(file: string): Candidate {
  return { file, vouched: extensionKind(file) === "table" };
}

/** Whether a file is named as one that can hold several tables. */
export function hasParts(file: string): boolean {
  return ZIP.test(file) || isWorkbookName(file);
}

/** Like `tableSheets`, for a workbook that may be in a zip. */
export async function tableSheetsIn(input: Input, choice?: SheetChoice): Promise<TableSheet[]> {
  const { tableSheets } = await import("../../input/xlsx/table-sheets.js");
  const opened = await unpacked(input, { options: {} });
  return tableSheets(opened.input, choice).finally(opened.release);
}

export async function sheetsIn(input: Input): Promise<Part[]> {
  const sheets = await tableSheetsIn(input);
  // The only sheet of a drop is often named after its date.
  return sheets.length === 1 && sheets[0]!.isDefault ? [{}] : sheets.map(({ name }) => ({ sheet: name }));
}

/** The members that are tables or workbooks. Those that are `known` to be are not opened. */
export async function tableMembers(
  archive: Input,
  vouched: boolean,
  known?: Pick<ReadonlySet<string>, "has">,
): Promise<string[]> {
  const { tablesInArchive } = await import("../../input/zip/members.js");
  const { tables, others } = await tablesInArchive(archive, holdsTable, known);
  const doubtful = others.filter((name) => !isAside(name));
  if (!vouched && !doubtful.every((name) => OTHER_DATA.test(name))) return [];
  // Where most `.txt` members are clearly tables, as in a GTFS feed, so are those with ragged rows or one column.
  const isText = (name: string): boolean => /\.txt$/i.test(name);
  const texts = doubtful.filter(isText);
  const isFeed = tables.filter(({ name }) => isText(name)).length > 2 * texts.length;
  return [...tables.map(({ name }) => splitName(name).member!), ...(isFeed ? texts : [])];
}

async function membersIn(archive: Input, vouched: boolean): Promise<Part[]> {
  const members = await tableMembers(archive, vouched);
  const parts: Part[] = [];
  for (const member of members) {
    const input = { ...archive, name: memberName(archive.name, member) };
    for (const part of isWorkbookName(member) ? await sheetsIn(input) : [{}])
      parts.push(members.length > 1 ? { member, ...part } : part);
  }
  return parts;
}

/**
 * The tables in a file: one, none, or several of a workbook or a zip. A zip that also holds other things has none,
 * unless it is `vouched` for. Throws a `FileError`.
 */
export async function tablesIn(input: Input, vouched: boolean): Promise<Part[]> {
  if (ZIP.test(input.name)) return membersIn(input, vouched);
  if (isWorkbookName(input.name)) return sheetsIn(input);
  return vouched || (await holdsTable(input)) ? [{}] : [];
}

/** Files that follow each other are mostly written alike, and are then read much faster. */
let lastHead: ReadRequest["sibling"];

/** The first rows of a table. Throws a `FileError`. */
export async function tableTop(input: Input, options: ReadOptions): Promise<TableTop> {
  const name = options.member === undefined ? input.name : memberName(input.name, options.member);
  const table = await readTop({ ...input, name }, { options, sibling: lastHead }, ROWS_READ);
  lastHead = { header: table.header, width: table.width, source: table.source };
  return table;
}

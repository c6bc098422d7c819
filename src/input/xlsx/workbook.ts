// Finds the parts of a workbook by following its relationships, since writers name and number them as they like.
import { posix } from "node:path";
import { quietly } from "../../findings/file-errors.js";
import { digits, listed, quoted } from "../../findings/words.js";
import type { Input } from "../input.js";
import { malformed } from "../malformed.js";
import { seekable } from "../seekable.js";
import { openArchive, type Member } from "../zip/archive.js";
import { damaged, pastLimit } from "./errors.js";
import { MOST_INDEX_BYTES, MOST_INDEX_ENTRIES } from "./limits.js";
import { shownByBuiltIn, shownByCode, type Shown } from "./number-formats.js";
import { notAWorkbook, refuseOtherFile } from "./other-files.js";
import { finish, localName, parseXml, type Attributes, type Part } from "./xml.js";

const SHEETS_LISTED = 30;
const KEPT_ATTRIBUTES = new Set(["Id", "Type", "Target", "name", "state", "id", "date1904", "numFmtId", "formatCode"]);

export interface Sheet {
  name: string;
  visible: boolean;
  /** False for a chart, a dialog or macros. */
  hasCells: boolean;
  /** Undefined when the file lacks it. */
  part: Part | undefined;
}

export interface Workbook {
  file: string;
  sheets: Sheet[];
  /** Whether dates count from 1904, and not from 1900. */
  from1904: boolean;
  /** What each cell style shows a number as. */
  styles: Shown[];
  sharedStrings: Part | undefined;
  close(): void;
}

interface Relationship {
  id: string | undefined;
  /** The last word of its type, which strict and transitional files share. */
  type: string;
  path: string;
}

/** The attributes of the elements that `paths` name as `parent/child`, in one list for each path. */
async function elements(part: Part | undefined, ...paths: string[]): Promise<Attributes[][]> {
  const found = paths.map((): Attributes[] => []);
  if (!part) return found;
  if (part.size > MOST_INDEX_BYTES) throw pastLimit(part.file, `the XML of ${part.role} takes more than 64 MiB`);
  const open = (name: string, attributes: Attributes, parent: string | undefined): void => {
    const list = found[paths.indexOf(`${parent}/${name}`)];
    const kept = (): [string, string | undefined][] =>
      Object.keys(attributes).flatMap((key) =>
        KEPT_ATTRIBUTES.has(localName(key)) ? [[localName(key), attributes[key]]] : [],
      );
    if (list && list.push(Object.fromEntries(kept())) > MOST_INDEX_ENTRIES)
      throw pastLimit(part.file, `the XML of ${part.role} has more than ${digits(MOST_INDEX_ENTRIES)} entries`);
  };
  await finish(parseXml(part, { open }));
  return found;
}

class Parts {
  /** By name in lower case, as the standard compares them. */
  private readonly members = new Map<string, Member[]>();

  constructor(
    readonly file: string,
    members: Member[],
  ) {
    for (const member of members) {
      const key = member.name.replace(/^\//, "").toLowerCase();
      this.members.set(key, [member, ...(this.members.get(key)?.slice(0, 1) ?? [])]);
    }
  }

  find(path: string, role: string): Part | undefined {
    const key = path.toLowerCase();
    const [member, twin] =
      this.members.get(key) ?? this.members.get(quietly(() => decodeURIComponent(key)) ?? key) ?? [];
    // Programs differ on which of the two they read.
    if (twin) throw damaged(this.file, `it holds the XML of ${role} twice`);
    return member && { file: this.file, role, size: member.size, open: member.open };
  }

  /** Those of the part at `path`, or of the whole file for an empty one. */
  async relationships(path: string): Promise<Relationship[]> {
    const folder = posix.dirname(path);
    const list = this.find(posix.join(folder, "_rels", `${posix.basename(path)}.rels`), "the list of parts");
    const [found = []] = await elements(list, "Relationships/Relationship");
    return found.map(({ Id, Type = "", Target = "" }) => ({
      id: Id,
      type: Type.slice(Type.lastIndexOf("/") + 1),
      path: posix.resolve("/", folder, Target.replaceAll("\\", "/")).slice(1),
    }));
  }
}

async function readStyles(part: Part | undefined): Promise<Shown[]> {
  const [formats = [], styles = []] = await elements(part, "numFmts/numFmt", "cellXfs/xf");
  const own = new Map(formats.map(({ numFmtId, formatCode = "" }) => [Number(numFmtId), shownByCode(formatCode)]));
  return styles.map(({ numFmtId = "0" }) => own.get(Number(numFmtId)) ?? shownByBuiltIn(Number(numFmtId)));
}

async function readWorkbook(parts: Parts): Promise<Omit<Workbook, "close">> {
  const { file } = parts;
  const main = (await parts.relationships("")).find(({ type }) => type === "officeDocument")?.path ?? "xl/workbook.xml";
  const index = main.endsWith(".bin") ? undefined : parts.find(main, "the list of sheets");
  const [entries = [], settings = []] = await elements(index, "sheets/sheet", "workbook/workbookPr");
  if (entries.length === 0) throw notAWorkbook(file, (path) => parts.find(path, "a part") !== undefined);

  const related = await parts.relationships(main);
  const byId = new Map(related.map((each) => [each.id, each]));
  const sheets = entries.map(({ name = "", state, id }): Sheet => {
    const { type = "worksheet", path } = byId.get(id) ?? {};
    const part = path === undefined ? undefined : parts.find(path, `the sheet ${quoted(name)}`);
    return { name, visible: state !== "hidden" && state !== "veryHidden", hasCells: type === "worksheet", part };
  });
  const partOfType = (wanted: string, role: string): Part | undefined => {
    const path = related.find(({ type }) => type === wanted)?.path;
    return parts.find(path ?? posix.join(posix.dirname(main), `${wanted}.xml`), role);
  };
  const styles = partOfType("styles", "the styles");
  // Every date would pass for a number.
  if (!styles && related.some(({ type }) => type === "styles")) throw damaged(file, "it lacks its styles");
  return {
    file,
    sheets,
    from1904: settings.some(({ date1904 }) => date1904 === "1" || date1904 === "true"),
    styles: await readStyles(styles),
    sharedStrings: partOfType("sharedStrings", "the shared strings"),
  };
}

/** Throws a `FileError`. Close the workbook in a `finally`. */
export async function openWorkbook(given: Input): Promise<Workbook> {
  const { input, release } = await seekable(given);
  try {
    refuseOtherFile(input);
    // The input is seekable already, so the archive has no copy of its own to free.
    const { members } = await openArchive(input, "workbook");
    return { ...(await readWorkbook(new Parts(input.name, members))), close: release };
  } catch (error) {
    release();
    throw error;
  }
}

export function defaultSheet({ sheets }: Workbook): Sheet | undefined {
  return sheets.find(({ visible, hasCells }) => visible && hasCells);
}

/** A hint that names the sheets. */
export function sheetsHint({ sheets }: Workbook): string {
  const names = sheets
    .filter(({ hasCells }) => hasCells)
    .map(({ name, visible }) => quoted(name) + (visible ? "" : " (hidden)"));
  if (names.length === 0) return "Use a workbook that has a sheet of cells.";
  return `Set sheet to one that it has: ${listed(names, SHEETS_LISTED)}.`;
}

/** The sheet of that name, which may be hidden, or with no name the default. As in Excel, case does not matter. */
export function findSheet(workbook: Workbook, name: string | undefined): Sheet | undefined {
  if (name === undefined) return defaultSheet(workbook);
  const { sheets } = workbook;
  const folded = (text: string): string => text.normalize("NFC").toLowerCase();
  return sheets.find((each) => each.name === name) ?? sheets.find((each) => folded(each.name) === folded(name));
}

/** Like `findSheet`, but throws a `FileError` unless there is such a sheet of cells. */
export function chooseSheet(workbook: Workbook, name: string | undefined): Sheet {
  const [{ file }, sheet] = [workbook, findSheet(workbook, name)];
  if (sheet?.hasCells) return sheet;
  if (name === undefined) throw malformed(file, "has no visible sheet of cells", sheetsHint(workbook));
  const problem = sheet
    ? `has a chart or macros as ${quoted(name)}, and no cells`
    : `has no sheet named ${quoted(name)}`;
  throw malformed(file, problem, sheetsHint(workbook));
}

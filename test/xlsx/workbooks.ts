import ExcelJS from "exceljs";
import * as assert from "uvu/assert";
import { FileError } from "../../src/findings/errors.js";
import type { ReadOptions, Recorded } from "../../src/input/format.js";
import { readTop, scanInput } from "../../src/input/formats.js";
import { bufferInput } from "../../src/input/input.js";
import { textOf } from "../../src/values/cell.js";
import { zip } from "../support/zip.js";

export type Grid = ExcelJS.CellValue[][];

/** A workbook that exceljs writes. */
export async function written(sheets: Record<string, Grid>, change?: (workbook: ExcelJS.Workbook) => void) {
  const workbook = new ExcelJS.Workbook();
  for (const [name, rows] of Object.entries(sheets)) workbook.addWorksheet(name).addRows(rows);
  change?.(workbook);
  return Buffer.from(await workbook.xlsx.writeBuffer());
}

const TYPES = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

export function relationships(...list: [type: string, target: string][]) {
  const each = list.map(
    ([type, target], at) => `<Relationship Id="r${at}" Type="${TYPES}/${type}" Target="${target}"/>`,
  );
  return `<Relationships>${each.join("")}</Relationships>`;
}

interface Extras {
  /** The XML inside each `si`. */
  strings?: string[];
  /** The number format of each style from 1: a built-in one, or a code. */
  formats?: (number | string)[];
  settings?: string;
  /** Parts to add or replace. */
  parts?: Record<string, string | Uint8Array>;
}

/** A workbook of one sheet, `Data`, from the XML of its rows. */
export function fromXml(rows: string, { strings = [], formats = [], settings = "", parts }: Extras = {}) {
  const idOf = (format: number | string, at: number) => (typeof format === "number" ? format : 164 + at);
  const codes = formats.map((code, at) =>
    typeof code === "number" ? "" : `<numFmt numFmtId="${164 + at}" formatCode='${code}'/>`,
  );
  const styles = formats.map((format, at) => `<xf numFmtId="${idOf(format, at)}"/>`).join("");
  return zip({
    "[Content_Types].xml": "<Types/>",
    "_rels/.rels": relationships(["officeDocument", "xl/workbook.xml"]),
    "xl/workbook.xml": `<workbook><workbookPr ${settings}/><sheets><sheet name="Data" r:id="r0"/></sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": relationships(
      ["worksheet", "sheet.xml"],
      ["styles", "s.xml"],
      ["sharedStrings", "/xl/t.xml"],
    ),
    "xl/s.xml": `<styleSheet><numFmts>${codes.join("")}</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf/>${styles}</cellXfs></styleSheet>`,
    "xl/t.xml": `<sst>${strings.map((text) => `<si>${text}</si>`).join("")}</sst>`,
    "xl/sheet.xml": `<worksheet><dimension ref="A1:XFD1048576"/><sheetData>${rows}</sheetData></worksheet>`,
    ...parts,
  });
}

export async function read(bytes: Uint8Array, options: ReadOptions = {}, recorded?: Recorded) {
  const { rows, ...head } = await readTop(bufferInput(bytes, "t.xlsx"), { options, recorded }, Infinity);
  const texts = rows.map(({ cells }) => cells.map((cell) => (cell === null ? null : textOf(cell))));
  return { ...head, cells: rows.map(({ cells }) => cells), rows: texts, lines: rows.map(({ line }) => line) };
}

export function scan(bytes: Uint8Array, options: ReadOptions = {}) {
  return scanInput(bufferInput(bytes, "t.xlsx"), { options, nulls: { empty: true, tokens: [] }, examples: 3 });
}

/** The message and the hint. */
export async function refusal(bytes: Uint8Array, options: ReadOptions = {}) {
  const outcome = await scan(bytes, options).catch((error: unknown) => error);
  assert.instance(outcome, FileError, outcome instanceof Error ? outcome.stack : "expected a FileError");
  return `${(outcome as FileError).message} ${(outcome as FileError).hint}`;
}

// Where the first record and the columns under it are all text, only the wording can tell a header from a row.
import { isValue, kindOf } from "./cell-kind.js";
import { share } from "./measures.js";

const ROWS_JUDGED = 50;
const COLUMNS_JUDGED = 30;
const LONGEST_TEXT_JUDGED = 200;
const LONGEST_USUAL_NAME = 50;

/** Words that often name a column, and are seldom a whole value. */
const COLUMN_WORDS = new Set(
  `abbreviation action address alias answer area artist author brand capital category city class code col color colour
  column comment company content continent country county currency customer date definition department desc description
  district domain email en english entity event field file firstname from gender genre group header id identifier iso item
  key kind label lang language lastname level link locale location message model name note notes number organization owner
  parent path phone place product province question region role sex sku slug source species state status street subject
  summary surname symbol tag tags target team term text time title to topic town translation type unit url user username
  value version word account acronym attribute division employee family feature filename format host
  industry institution job keyword lemma manufacturer method nationality occupation office party player position profession
  property publisher reason school sector sentence service site size station string supplier token variable vendor website
  adresse apellido beschreibung bezeichnung categoria cidade città ciudad codice codigo código descripcion descripción
  descrição descrizione kategorie land libellé naam nachname nazwa nom nombre nome omschrijving ort pais país pays plaats
  prénom stadt tipo titel titre typ valeur valor ville vorname wert имя код название город 名称 名前 姓名 이름`.split(
    /\s+/,
  ),
);
const IDENTIFIER = /^[a-z]+(?:_[a-z\d]+)+$|^[A-Z]+(?:_[A-Z]{2,})+$|^[a-z]{2,}(?:[A-Z][a-z]+)+$/;

/** A cell's letter case, whether it has digits, and roughly how many words it has. */
function styleOf(cell: string): string {
  const words = cell.split(/\s+/).length;
  const marks = [/^\P{L}*\p{Lu}/u, /\p{Ll}/u, /\d/].map((mark) => mark.test(cell));
  return `${marks.join()} ${words === 1 ? "word" : words < 5 ? "phrase" : "sentence"}`;
}

/** Whether a cell is built like the codes under it: `M01` above `M02`, or `555-0101` above `555-0199`. */
function continuesCodes(cell: string, column: string[]): boolean {
  if (!/\d/.test(cell) || column.length < 2) return false;
  const withoutNumbers = (text: string): string => text.replace(/\d+/g, "0");
  const layout = (text: string): string => withoutNumbers(text).replace(/\p{Lu}/gu, "A");
  const pattern = /(?:\d\D*){3}/.test(cell) ? layout : withoutNumbers;
  return share(column, (other) => pattern(other) === pattern(cell)) >= 0.9;
}

function vote(cell: string, column: string[]): "name" | "unlike" | "alike" | "code" {
  if (continuesCodes(cell, column)) return "code";
  if (share(column, (other) => isValue(kindOf(other))) >= 0.5) return "name";
  const isName = (text: string): boolean =>
    COLUMN_WORDS.has(text.toLowerCase().replace(/^[#/ ]+|[ _]?\d$/g, "")) || IDENTIFIER.test(text);
  if (isName(cell) && share(column, isName) < 0.5) return "name";
  const hasColumnWord = (text: string): boolean =>
    text.split(/[ _.-]|(?<=[a-z])(?=[A-Z])/).some((word) => COLUMN_WORDS.has(word.toLowerCase()));
  if (cell.split(" ").length < 4 && hasColumnWord(cell) && share(column, hasColumnWord) < 0.2) return "unlike";
  if (cell.length > LONGEST_USUAL_NAME) return "alike";
  const fixedLength = column.length > 3 && column.every((other) => other.length === column[0]!.length);
  if (fixedLength && cell.length !== column[0]!.length) return "unlike";
  const style = styleOf(cell);
  return column.some((other) => styleOf(other) === style) ? "alike" : "unlike";
}

/** Whether a first record of text is evidently a header, evidently a row, or could be either. */
export function judgeWording(records: string[][]): "header" | "data" | "either" {
  const [first = [], ...rows] = records
    .slice(0, ROWS_JUDGED)
    .map((cells) => cells.slice(0, COLUMNS_JUDGED).map((cell) => cell.trim().slice(0, LONGEST_TEXT_JUDGED)));
  const others = rows.filter((row) => row.join() !== first.join());
  // Joined files repeat their header, but not on most lines.
  if (rows.length > 1 && others.length * 2 < rows.length) return "either";
  const votes = first.flatMap((cell, at) => {
    const column = others.map((row) => row[at] ?? "").filter((other) => other !== "");
    return cell === "" || column.length === 0 ? [] : [vote(cell, column)];
  });
  const count = (wanted: (typeof votes)[number]): number => votes.filter((each) => each === wanted).length;
  const isLettered = ["a,b,c,d,e,f,g,h,", "x,y,z,"].some((letters) =>
    letters.startsWith(`${first.join().toLowerCase()},`),
  );
  if (votes.length === 0 || count("name") > count("code") || isLettered) return "header";
  if (count("code") > 0) return count("name") === 0 && count("code") > count("unlike") ? "data" : "either";
  // Above a few rows, a cell can be unlike them by chance.
  return count("unlike") + (rows.length > 4 ? 1 : 0) > count("alike") ? "header" : "either";
}

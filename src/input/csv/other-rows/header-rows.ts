import { filledTexts, likeness, type Body } from "./body.js";
import type { EdgeRow } from "./edges.js";

const MOST_HEADER_ROWS = 8;
/** A unit in brackets, a common unit, the name of a type, or an HXL tag. */
const UNIT =
  /^(?:[[(].+[\])]|#[a-z].*|[%‰°$€£].{0,3}|deg.*|[kcmµμn]?(?:[gmlsvaw]|wh|hz|pa|mol)[23²³]?|[a-zµμ]{1,4}\/[a-z]{1,3}[23²³]?|hpa|ppm|ppb|sec|min|years?|days?|usd|eur|gbp|int(?:eger)?\d*|float\d*|double|number|numeric|date|datetime|bool(?:ean)?)$/i;
/** The line that database shells draw under a header. */
const RULE = /^[-=+:_ ]+$/;

function isHeaderRow(row: EdgeRow, body: Body, data: EdgeRow[], belowAnother: boolean): boolean {
  const texts = filledTexts(row);
  if (texts.every((text) => RULE.test(text))) return texts.some((text) => text.length > 2);
  const { values, labels, damaged } = likeness(row, body);
  if (values * 4 + damaged > labels.length) return false;
  // pandas puts the name of the index on a row of its own.
  if (labels.length === 0) return belowAnother && texts.length === 1 && row.cells[0]!.trim() !== "" && !!body.full[1];
  const recurs = (label: string): boolean =>
    data.some(({ cells }) => cells.some((cell, at) => body.kinds[at] && cell.trim() === label));
  if (labels.some(recurs)) return false;
  if (belowAnother || labels.every((label) => UNIT.test(label))) return true;
  // One word among values is a bad value, and the same word throughout says that the row's values are missing.
  const isNamed = texts.length > labels.length;
  if (new Set(labels).size > (isNamed ? 2 : 1)) return true;
  if (isNamed) return new Set(labels).size > 1 && labels.some((label) => UNIT.test(label) || label.endsWith("?"));
  return body.width > 1 && row.cells.length >= body.width && row.cells[0]!.trim() === "";
}

/** Whether a row repeats some of the header's names, as the second row of a survey does. */
function echoesHeader({ cells }: EdgeRow, { header, kinds }: Body): boolean {
  const bare = (text: string = ""): string => text.toLowerCase().replace(/[\s_]/g, "");
  return !!header?.some((name, at) => kinds[at] && /\p{L}/u.test(name) && bare(cells[at]) === bare(name));
}

/** Whether a row gives each column a name of its own, where the header only heads groups of columns. */
export function namesColumnsBetter(row: EdgeRow, { header, width }: Body): boolean {
  const names = filledTexts(row);
  const hasUnits = names.filter((name) => UNIT.test(name)).length * 3 > width;
  const distinct = (texts: string[]): number => new Set(texts.filter(Boolean)).size;
  return distinct(names) === width && distinct(header ?? []) < width - 1 && !hasUnits;
}

/** How many of the first rows belong to the header: further names, questions, units or types. */
export function countHeaderRows(top: EdgeRow[], body: Body): number {
  const first = top.findIndex((row, at) => {
    const { values, labels } = likeness(row, body);
    return at > MOST_HEADER_ROWS || values * 4 > labels.length;
  });
  if (first === 0 || first > MOST_HEADER_ROWS) return 0;
  const data = first < 0 ? [] : top.slice(first, first + 200);
  const candidates = top.slice(0, first < 0 ? 1 : first);
  const count = candidates.findIndex((row, at) => !echoesHeader(row, body) && !isHeaderRow(row, body, data, at > 0));
  return count < 0 ? candidates.length : count;
}

import { kindOf } from "../sniff/cell-kind.js";
import { filledWidth } from "../sniff/measures.js";
import { filledTexts, likeness, type Body } from "./body.js";
import type { EdgeRow } from "./edges.js";

const TOTAL =
  "(?:(?:grand|sub|report|overall)[ -]?)?(?:totals?|totaal|totale|totalt|totaux|sum|summe|summa|suma|somme|gesamt|gesamtsumme|gesamtergebnis|insgesamt|razem|ogółem|celkem|yhteensä|toplam|итого|всего|合計|合计|总计|總計|합계)";
const TOTAL_LABEL = new RegExp(`^[*=\\s-]*${TOTAL}(?: g[eé]n[eé]ral| geral)?[*=:\\s-]*$`, "iu");
/** Labels that are also ordinary values, such as a name or the title of a film. */
const WEAK_LABEL = new RegExp(
  `^(?:${TOTAL}[ :(].{0,40}|.{1,30} totals?:?|(?:all|overall|average|avg|mean|median|min|max|minimum|maximum|count):?)$`,
  "iu",
);

/** The cell that names a row as a summary of the others, if any. */
export function summaryLabel({ cells }: EdgeRow): string | undefined {
  const texts = cells.map((cell) => cell.trim());
  const first = texts.find(Boolean) ?? "";
  return texts.find((text) => TOTAL_LABEL.test(text)) ?? (WEAK_LABEL.test(first) ? first : undefined);
}

function amount(cell: string = "", mark: string): number {
  const digits = cell.replace("−", "-").replace(mark === "." ? /[^\d.-]/g : /[^\d,-]/g, "");
  return Number(digits.replace(",", ".")) || 0;
}

/** For each number of a row, whether it is the sum of its column. Of only some rows, it must exceed their sum. */
function sums(row: EdgeRow, others: EdgeRow[], body: Body, whole: boolean): boolean[] {
  const columns = body.kinds.flatMap((kind, at) =>
    kind === "number" && kindOf(row.cells[at] ?? "") === kind ? at : [],
  );
  return columns.map((at) =>
    [".", ","].some((mark) => {
      const amounts = others.map(({ cells }) => amount(cells[at], mark));
      const [total, sum] = [amount(row.cells[at], mark), amounts.reduce((a, b) => a + b, 0)];
      if (amounts.filter(Boolean).length < 2 || sum === 0) return false;
      return whole ? Math.abs(total - sum) <= Math.abs(sum) / 500 : total / sum >= 0.998;
    }),
  );
}

/** Whether a row sums up `rows`, which are all of the table's if `whole`. A label alone may be a company's name. */
export function isTotal(row: EdgeRow, rows: EdgeRow[], body: Body, whole: boolean): boolean {
  const label = summaryLabel(row);
  const unnamed = body.full[0] && row.cells[0]?.trim() === "";
  if (label === undefined && !unnamed) return false;
  const { values, labels, gaps } = likeness(row, body);
  // The same totals may stand at both ends.
  const others = rows.filter(({ cells }) => cells[0] !== row.cells[0] || cells.join() !== row.cells.join());
  // A label that recurs is a category.
  const place = row.cells.findIndex((cell) => cell.trim() === label);
  if (label !== undefined && others.some(({ cells }) => cells[place]?.trim() === label)) return false;
  const clear = label !== undefined && TOTAL_LABEL.test(label);
  const inFront = row.cells.slice(0, Math.max(0, place)).every((cell) => cell.trim() === "");
  if (label !== undefined && inFront && labels.includes(label)) return true;
  if (clear && (place >= body.width || (inFront && (gaps > 0 || row.apart)))) return true;
  if (label === undefined && (values < filledTexts(row).length || filledWidth(row.cells) > body.width)) return false;
  const parts = others.filter(({ cells }) => !/\S/.test(cells[place] ?? "") || !summaryLabel({ ...row, cells }));
  const matches = sums(row, parts, body, whole);
  const count = matches.filter(Boolean).length;
  return clear ? count > 0 : parts.length > 2 && count * 2 > matches.length;
}

// Which texts mean "missing", and whether they are declared for a dataset or for single columns.
import type { Column } from "../../../contract/document.js";
import { compareText, listed, quoted } from "../../../findings/words.js";
import { WORDS } from "../../../values/cell-class.js";
import { nameKind } from "../keys/key-names.js";
import { hasWord } from "../names.js";
import type { Proposal, Table } from "../table.js";

/** More words for "missing" than have a cell class: those of spreadsheets, statistical offices and other languages. */
const OTHER_TOKENS = new RegExp(
  String.raw`^(|n[./\\]? ?[adr]\.?|\((na|n/a|x|d|s)\)|[sk][./] ?[oadi]\.?|nan|null|nil|none|missing|unk|unknown|tb[adc]|` +
    String.raw`not[ _](available|applicable|reported|known|specified)|no[ _]?data|unavailable|blank|\(blank\)|<null>|` +
    String.raw`#(n/a|div/0!|value!|num!|null!)|[-–—−_.?*]{1,5}|…|:)$`,
  "i",
);
/** These mean "missing" among words too, where `None` or `-` may well be an answer. */
const NEVER_AN_ANSWER = /^(#?n\/?a|n\.a\.|<NA>|nan|NaT|\(?null\)?|\\N)$/i;
const CODE_WORD = /^(country|continent|region|state|lang|language|iso\d*|alpha\d*|cc)$/;
/** A token goes in the dataset's list once this many columns need it for each that must be left out. */
const NEEDS_PER_EXCEPTION = 4;

/** Whether the stats count a token apart from other text. */
export function hasCellClass(token: string): boolean {
  return WORDS.get(token)?.token !== undefined;
}

export function isNullToken(text: string): boolean {
  return hasCellClass(text) || (text !== "" && OTHER_TOKENS.test(text.trim()));
}

export interface ColumnTokens {
  column: Column;
  /** Some of its cells, with one at least of each cell class. */
  samples: readonly string[];
  /** The tokens without which it would be typed. */
  needed: readonly string[];
  /** Whether a declaration depends on how its cells are read today. */
  isPinned: boolean;
}

/** Whether a token is written like the column's codes, as `NA` is among `DE` and `ZA`. */
function isCodeIn({ column: { name }, samples }: ColumnTokens, token: string): boolean {
  if (!/^([A-Z]{2,3}|[a-z]{2,3})$/.test(token)) return false;
  const shape = (text: string): string => text.replace(/[A-Z]/g, "A").replace(/[a-z]/g, "a");
  const others = samples.filter((text) => !isNullToken(text));
  const isAlike = others.filter((text) => shape(text) === shape(token)).length * 2 >= others.length;
  // Namibia may not be among today's countries, and must not be lost when it comes.
  if (!samples.includes(token) || others.length === 0) return isAlike && hasWord(name, CODE_WORD);
  return isAlike || nameKind(name ?? "", "") === "identifier";
}

/** What a token that some column needs is to another column. Undefined where it makes no difference. */
function meaningIn(each: ColumnTokens, token: string): "null" | "value" | undefined {
  if (each.needed.includes(token)) return "null";
  if (each.column.null_tokens || (each.column.type !== "string" && !each.samples.includes(token))) return undefined;
  // The samples may lack a token that has no cell class.
  const mayOccur = each.samples.includes(token) || !hasCellClass(token);
  if (each.isPinned && mayOccur) return "value";
  if (each.needed.length === 0 && isCodeIn(each, token)) return "value";
  if (!each.samples.includes(token)) return undefined;
  return NEVER_AN_ANSWER.test(token) ? "null" : "value";
}

function subject(tokens: readonly string[], one: string, many: string): string {
  return `${listed(tokens.map(quoted))} ${tokens.length === 1 ? one : many}`;
}

/**
 * Declares each needed token in every column where it means "missing", and in no other. With `sure` off, it touches only
 * the columns that need one.
 */
export function nullTokenProposals(table: Table, columns: readonly ColumnTokens[], sure: boolean): Proposal[] {
  const tokens = [...new Set(columns.flatMap(({ needed }) => needed))].sort(compareText);
  const declared = table.declarations.nullTokens;
  const meanings = columns.map((each) => {
    const meaning = (token: string): string | undefined =>
      sure || each.needed.includes(token) ? meaningIn(each, token) : undefined;
    return new Map(tokens.map((token) => [token, meaning(token)]));
  });
  const count = (token: string, meaning: string): number =>
    meanings.filter((each) => each.get(token) === meaning).length;
  const suitsMost = (token: string): boolean =>
    count(token, "null") > NEEDS_PER_EXCEPTION * Math.max(count(token, "value"), hasCellClass(token) ? 0 : 1);
  const shared = sure && !declared ? tokens.filter(suitsMost) : [];

  const own = columns.flatMap(({ column }, at): Proposal[] => {
    const added = tokens.filter((token) => meanings[at]!.get(token) === "null" && !shared.includes(token));
    const excepted = shared.filter((token) => meanings[at]!.get(token) === "value");
    if (added.length + excepted.length === 0) return [];
    const value = [...(declared ?? []), ...shared.filter((token) => !excepted.includes(token)), ...added];
    const why =
      added.length > 0
        ? `${subject(added, "means", "mean")} missing in this column.`
        : `${subject(excepted, "may be a value", "may be values")} in this column.`;
    return [{ ...table.target(column), option: "nullTokens", value, sure, why }];
  });
  if (shared.length === 0) return own;
  const why = `${subject(shared, "means", "mean")} missing, and would keep typed columns as text.`;
  return [{ option: "nullTokens", value: shared, sure, why }, ...own];
}

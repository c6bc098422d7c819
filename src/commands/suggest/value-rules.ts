// Rules about values that today's data obeys. Only a person knows whether tomorrow's must, so all are only offered.
import { isUndecided, labelOf, type Column } from "../../contract/document.js";
import { compareText, plural } from "../../findings/words.js";
import { columnText } from "../../rules/checks/language/tokens.js";
import { declaredRules } from "../../rules/declared.js";
import { compareValues } from "../../values/format.js";
import { isNumeric } from "../../values/types.js";
import { nameKind } from "./keys/key-names.js";
import { isNested } from "./keys/unique.js";
import { hasWord } from "./names.js";
import type { Proposal, Table, Watcher } from "./table.js";

type Values = readonly (string | undefined)[];

const SMALL_ENUM = 10;
const LARGEST_ENUM = 50;
const LONGEST_MEMBER = 40;
const FEWEST_NUMBERS = 5;
const SIGNED_WORD =
  /^(lat|latitude|lon|long|lng|longitude|x|y|z|change|delta|diff|difference|growth|temp|temperature|anomaly|balance|profit|net|offset|elevation|altitude|trend)$/;
const MOST_DATE_COLUMNS = 8;
const FEWEST_DATE_PAIRS = 3;
const FEWEST_LOG_ROWS = 10;

/** A watcher that has something to offer if it sees every row. */
interface Offer extends Watcher {
  proposal(): Proposal | undefined;
}

function valueCount({ provenance }: Column): number {
  return provenance.rows_observed - provenance.null_count;
}

function enumOffer(table: Table, column: Column): Offer {
  const members = new Set<string>();
  return {
    columns: [column],
    see(values: Values): boolean {
      const value = values[column.index];
      return value === undefined || (value.length <= LONGEST_MEMBER && members.add(value).size <= LARGEST_ENUM);
    },
    proposal(): Proposal | undefined {
      // The longer the list, the more often each value must occur to show that it is complete.
      const repeats = members.size <= SMALL_ENUM ? 2 : 10;
      if (members.size < 2 || valueCount(column) < repeats * members.size) return undefined;
      const why = `It has only ${plural(members.size, "value")} in ${plural(valueCount(column), "row")}.`;
      return { ...table.target(column), option: "enum", value: [...members].sort(compareText), sure: false, why };
    },
  };
}

function minimumOffer(table: Table, column: Column): Offer {
  const why = `None of its ${plural(valueCount(column), "value")} is negative.`;
  return {
    columns: [column],
    see: ({ [column.index]: value }: Values) => value !== "NaN" && !value?.startsWith("-"),
    proposal: () => ({ ...table.target(column), option: "minimum", value: 0, sure: false, why }),
  };
}

function columnOffers(table: Table): Offer[] {
  const { primaryKey = [], foreignKeys = [] } = table.declarations;
  const inKeys = new Set([
    ...(primaryKey.length === 1 ? primaryKey : []),
    ...foreignKeys.flatMap(({ columns }) => columns),
  ]);
  return table.contract.columns.flatMap((column): Offer[] => {
    const kind = nameKind(column.name ?? "", table.name);
    if (inKeys.has(labelOf(column)) || column.enum || isUndecided(column) || isNested(column)) return [];
    if (column.type === "string") return kind === "attribute" || kind === "own" ? [] : [enumOffer(table, column)];
    const isMeasure = isNumeric(column.type) && kind === "other" && !hasWord(column.name, SIGNED_WORD);
    const isOpen = column.minimum === undefined && valueCount(column) >= FEWEST_NUMBERS;
    return isMeasure && isOpen ? [minimumOffer(table, column)] : [];
  });
}

/** Watches until a row has `earlier` after `later`. */
class DateOrder implements Watcher {
  readonly columns: Column[];
  pairs = 0;
  differ = false;

  constructor(
    readonly earlier: Column,
    readonly later: Column,
  ) {
    this.columns = [earlier, later];
  }

  see(values: Values): boolean {
    const [a, b] = [values[this.earlier.index], values[this.later.index]];
    if (a === undefined || b === undefined) return true;
    this.pairs++;
    this.differ ||= a !== b;
    return compareValues(this.earlier.type, a, b) <= 0;
  }
}

function isDated(column: Column): boolean {
  return (column.type === "date" || column.type === "datetime") && !isUndecided(column);
}

function dateOrders({ contract }: Table): DateOrder[] {
  const dates = contract.columns
    .filter((column) => isDated(column) && column.name !== null)
    .slice(0, MOST_DATE_COLUMNS);
  return dates.flatMap((a) => dates.filter((b) => b !== a && b.type === a.type).map((b) => new DateOrder(a, b)));
}

function orderProposals(table: Table, holding: readonly DateOrder[]): Proposal[] {
  const orders = holding.filter(({ pairs, differ }) => differ && pairs >= FEWEST_DATE_PAIRS);
  const follows = ({ earlier, later }: DateOrder): boolean =>
    orders.some(
      (first) =>
        first.earlier === earlier && orders.some((next) => next.earlier === first.later && next.later === later),
    );
  const checks = declaredRules(table.declarations).columnLists.filter(({ ofCheck }) => ofCheck);
  const isChecked = ({ columns }: DateOrder): boolean =>
    checks.some(({ names }) => columns.every(({ name }) => names.includes(name!)));
  return orders
    .filter((order) => !follows(order) && !isChecked(order))
    .map(({ earlier, later, pairs }) => ({
      option: "checks",
      value: [{ assert: `${columnText(later.name!)} >= ${columnText(earlier.name!)}` }],
      sure: false,
      why: `The two are in this order in all ${plural(pairs, "row")} that have both.`,
    }));
}

/** Rows that are sorted by a time or by a serial number may be a log, to which rows are only ever added. */
function logOffer(column: Column): Offer {
  let [last, direction]: [string | undefined, number] = [undefined, 0];
  const why = "The rows are in order, like those of a log that only grows.";
  return {
    columns: [column],
    see({ [column.index]: value }: Values): boolean {
      if (value === undefined) return false;
      const step = last === undefined ? 0 : Math.sign(compareValues(column.type, value, last));
      last = value;
      direction ||= step;
      return step === 0 || step === direction;
    },
    proposal: () => (direction === 0 ? undefined : { option: "guards", value: { appendOnly: true }, sure: false, why }),
  };
}

function logOffers({ declarations: { guards }, contract, rowCount, name }: Table): Offer[] {
  const isSettled = !guards || (typeof guards === "object" && guards.appendOnly !== undefined);
  if (isSettled || rowCount < FEWEST_LOG_ROWS) return [];
  const isSerial = (column: Column): boolean =>
    column.type === "integer" && ["own", "time"].includes(nameKind(column.name ?? "", name));
  return contract.columns.filter((column) => isDated(column) || isSerial(column)).map(logOffer);
}

/** Offers enums, ranges, orders between dates and `appendOnly`, from one pass. */
export async function offerValueRules(table: Table): Promise<void> {
  const [ofColumns, orders, logs] = [columnOffers(table), dateOrders(table), logOffers(table)];
  const left = new Set(await table.watch<Watcher>([...ofColumns, ...orders, ...logs]));
  const proposalsOf = (offers: readonly Offer[]): Proposal[] =>
    offers.flatMap((offer) => (left.has(offer) && offer.proposal()) || []);
  table.suggest(
    ...proposalsOf(ofColumns),
    ...orderProposals(
      table,
      orders.filter((order) => left.has(order)),
    ),
    ...proposalsOf(logs).slice(0, 1),
  );
}

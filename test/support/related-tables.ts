// Small projects of related tables, with the kinds of column that suggestions are made for, and near misses of each.
import fc from "fast-check";

/** Gives a whole number below a bound. */
type Dice = (bound: number) => number;
type Cell = (row: number, dice: Dice) => string;

const pick = <T>(dice: Dice, items: readonly T[]): T => items[dice(items.length)]!;
const day = (offset: number) => new Date(Date.UTC(2023, 0, 1 + offset)).toISOString().slice(0, 10);
const oneOf =
  (...values: string[]): Cell =>
  (_, dice) =>
    pick(dice, values);

const COLUMNS: [headers: string[], cell: Cell][] = [
  [["id", "ID", "code"], (row) => String(row + 1)],
  [["name", "slug", "Full Name"], (row) => `item ${row}`],
  [["zip", "sku"], (row) => String(row * 7).padStart(5, "0")],
  [["user_id", "userId", "team_id", "parent_id"], (_, dice) => String(1 + dice(3))],
  [["status", "type", 'say "a", */ b'], oneOf("open", "paid", "it's")],
  [["country", "state"], oneOf("NA", "US", "DE")],
  [["active", "level"], oneOf("0", "1")],
  [["qty", "count", "age", "amount"], (_, dice) => String(dice(90))],
  [["price", "weight"], (_, dice) => (dice(9000) / 100).toFixed(2)],
  [["price", "total"], (_, dice) => `$${(dice(300_000) / 100).toLocaleString("en-US", { minimumFractionDigits: 2 })}`],
  [["date", "start_date", "created_at"], (row) => day(row)],
  [["end_date", "updated_at", "end"], (row, dice) => day(row + dice(9))],
  [["date", "birth_date"], (row) => day(row * 3).replaceAll("-", "")],
  [
    ["day", "start_date"],
    (row) =>
      day(row % 12)
        .split("-")
        .reverse()
        .join("/"),
  ],
  [["year"], (row) => String(2000 + (row % 5))],
  [["note", ""], () => ""],
];

const FLAWS = ["", "NA", "N/A", "-", "\\N", "NULL", "?", "1", "01", "1.0", "-3", " 2", "unknown"];

function tableFiles(name: string, dice: Dice): [string, string][] {
  const chosen = [
    ...(dice(3) > 0 ? [COLUMNS[0]!] : []),
    ...Array.from({ length: 2 + dice(4) }, () => pick(dice, COLUMNS)),
  ];
  const cells = chosen.map(([, cell]): Cell => {
    const [flaw, rarity] = [pick(dice, FLAWS), pick(dice, [0, 0, 0, 3, 25])];
    return (row) => (rarity > 0 && dice(rarity) === 0 ? flaw : cell(row, dice));
  });
  const delimiter = pick(dice, [",", ",", ";", "\t"]);
  const line = (texts: string[]) =>
    `${texts.map((text) => (/[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text)).join(delimiter)}\n`;
  const header = line(chosen.map(([headers]) => pick(dice, headers)));
  const top = pick(dice, [header, header, header, header, `Report\n\n${header}`, ""]);
  const rows = pick(dice, [1, 4, 30, 70]);
  const text = (from: number) =>
    top + Array.from({ length: rows }, (_, row) => line(cells.map((cell) => cell(from + row, dice)))).join("");
  if (dice(4) > 0) return [[`data/${name}.csv`, text(0)]];
  // The second part may repeat the keys of the first.
  return [
    [`data/${name}/2023.csv`, text(0)],
    [`data/${name}/2024.csv`, text(dice(2) * rows)],
  ];
}

/** The text of each file, by its path. */
export const relatedTables: fc.Arbitrary<Record<string, string>> = fc.noShrink(fc.gen()).map((generate) => {
  const dice: Dice = (bound) => generate(() => fc.noBias(fc.nat(bound - 1)));
  return Object.fromEntries(
    ["users", "teams", "orders"].slice(0, 1 + dice(3)).flatMap((name) => tableFiles(name, dice)),
  );
});

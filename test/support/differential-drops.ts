// Folders of small files that are written alike, but for a few: every reader and number of jobs must find the same.
import { gzipSync } from "node:zlib";
import type { Declarations } from "../../src/contract/declarations.js";
import type { Contract } from "../../src/contract/document.js";
import { scanFile } from "../../src/dataset/scan-file.js";
import { checkRows, draft, scan, type DatasetRun } from "../../src/dataset/steps.js";
import type { Pool } from "../../src/dataset/threads/pool.js";
import { validateInputs } from "../../src/dataset/validate.js";
import { onlyFileError } from "../../src/findings/errors.js";
import { sumTallies } from "../../src/findings/tally.js";
import type { FileStats } from "../../src/input/format.js";
import { readTop } from "../../src/input/formats.js";
import { fileInput, type Input } from "../../src/input/input.js";
import { toPortable } from "../../src/stats/portable.js";
import { mutated } from "./differential-cases.js";
import { Dice } from "./differential-cells.js";
import { firstDifference, readWith, type TestPool } from "./differential.js";
import { Sandbox } from "./sandbox.js";

const box = new Sandbox();
const WORDS = ["amber", "Zürich", "two words", "a, b", "x;y", 'say "hi"', "up\ndown", "it's", "東京"];
// prettier-ignore
const ODD_CELLS = [
  "", "NA", " 1", "1 ", "'a'", "~b~", "#3", "// c", "Total", "Sum", "Source: us", "---", "END", "a\\", "=1", "007", "1,5",
  "kg", "[m]", "13/01/2024", "01/13/2024", "2024", "<b>", "{}", "x", "1.5", "a\n1,2,3,4,5\n1,2,3,4,5\nb", "\u00a0", "id",
];
const COLUMNS: Record<string, (dice: Dice, row: number) => string> = {
  day: (dice) => `2024-0${1 + dice.below(9)}-1${dice.below(10)}`,
  price: (dice) => `${dice.below(300)}.${dice.below(100)}`,
  qty: (dice) => (dice.oneIn(6) ? "" : String(dice.below(50))),
  part: (dice) =>
    dice.oneIn(3) ? "" : dice.pick(["7", "north", " east", ...(dice.oneIn(9) ? [" 'a'", ' "a"', "  a", " "] : [])]),
  rival: (dice) => `0${1 + dice.below(9)}/0${1 + dice.below(9)}/2024`,
  email: (dice) => `u${dice.below(99)}@example.com`,
  ...Object.fromEntries(["name", "city", "note", "tag"].map((name) => [name, (dice: Dice) => dice.pick(WORDS)])),
};

interface Style {
  delimiter: string;
  quote: string;
  quotesAll: boolean;
  end: string;
}

function written(rows: string[][], { delimiter, quote, quotesAll, end }: Style) {
  const cell = (text: string) =>
    quotesAll || [delimiter, quote, "\n"].some((mark) => text.includes(mark))
      ? quote + text.replaceAll(quote, quote + quote) + quote
      : text;
  return rows.map((cells) => cells.map(cell).join(delimiter) + end).join("");
}

/** A drop with something that detection, or a rule, must notice. */
function oddDrop(dice: Dice, rows: string[][], style: Style): Buffer {
  const [header, width] = [rows[0]!, rows[0]!.length];
  const anyRow = () => dice.pick([1, rows.length - 1, dice.below(rows.length)]);
  const text = (cells = rows, other: Partial<Style> = {}) => written(cells, { ...style, ...other });
  const padded = (...cells: string[]) => header.map((_, at) => cells[at] ?? "");
  const withCells = (count: number) => {
    const row = rows[anyRow()]!;
    for (let left = count; left > 0; left--) row[dice.below(width)] = dice.pick(ODD_CELLS);
    return text();
  };
  const changes: (() => string | Buffer)[] = [
    ...[1, 1, 1, 1, 2, 2, width].map((count) => () => withCells(count)),
    () => text(rows, { delimiter: dice.pick([",", ";", "\t", "|", ", ", " ;"]) }),
    () => text([header]) + text(rows.slice(1), { delimiter: dice.pick([",", ";", ", ", " ,"]) }),
    () => text([header]) + text(rows.slice(1), { quote: dice.pick(["'", "~"]), quotesAll: dice.oneIn(2) }),
    () => text(rows, { quotesAll: true, end: dice.pick(["\r\n", "\r", "\n\n", `${style.delimiter}\n`]) }),
    () => text().replaceAll('""', '\\"'),
    () => text().replaceAll('"', (quote) => (dice.oneIn(3) ? "" : quote)),
    () => text().replace(/[a-z]{4,}$/gm, (word) => (dice.oneIn(3) ? `"${word}` : `${word}"`)),
    () => Buffer.from(text(), "latin1"),
    () => Buffer.from(`\ufeff${text()}`, dice.pick(["utf8", "utf16le"] as const)),
    () => gzipSync(text()),
    () => dice.pick(["Report\n\n", "# made today\n", "sep=,\n", "\n"]) + text(),
    () => text() + dice.pick(["\n\n", "3 rows\n", "\nNotes: none at all\n", "\x1a", "\0\0", text()]),
    () => text([...rows, padded(dice.pick(["Total", "", "END"]), ...rows.at(-1)!.slice(1))]),
    () => text([header, header.map(() => dice.pick(["kg", "[m]", "usd"])), ...rows.slice(1)]),
    () => text([...rows, header.map((name) => `other ${name}`), ...rows.slice(1)]),
    () => text(rows.map((cells) => dice.pick([cells, cells, cells.slice(1), [...cells, "x"]]))),
    () => text(rows.map((cells) => cells.toReversed())),
    () => text(rows.map((cells) => cells.slice(0, -1))),
    () => text(rows.slice(...dice.pick([[1], [0, 1], [0, 0]] as const))),
    () => text().trimEnd(),
    ...[0, 1, 2].map(() => () => mutated(dice, Buffer.from(text()))),
  ];
  return Buffer.from(dice.pick(changes)());
}

export function dropsCase(seed: number) {
  const dice = new Dice(seed);
  const names = Object.keys(COLUMNS).filter((name) => name !== "part" && !dice.oneIn(3));
  if (seed % 4 === 3) names.unshift("part");
  names.splice(dice.oneIn(2) ? 0 : dice.below(names.length + 1), 0, "id");
  const delimiter = dice.pick([",", ",", ";", "\t", "|"]);
  const style = { delimiter, quote: '"', quotesAll: dice.oneIn(8), end: dice.pick(["\n", "\r\n"]) };
  let id = 0;
  const row = () => names.map((name) => COLUMNS[name]?.(dice, id) ?? String(dice.oneIn(60) ? id : ++id));
  // Some drops are longer than the sample, and may end in rows of other kinds.
  const longRows = () => {
    const rows = dice.some(dice.pick([4997, 4998, 4999, 5000, 5600]), row);
    const changed = names.map((name) => name !== "id" && dice.oneIn(2));
    for (const cells of dice.oneIn(2) ? rows.slice(-40) : [])
      for (const at of cells.keys()) if (changed[at]) cells[at] = "x";
    return rows;
  };
  const isLong = seed % 25 === 24;
  const oddEvery = dice.pick([1, 2, 6]);
  const files = dice.some(isLong ? 2 : dice.pick([3, 6, 14]), (at) => {
    const rows = [[...names], ...(isLong && at > 0 ? longRows() : dice.some(dice.pick([1, 2, 4, 9, 35]), row))];
    return at > 0 && dice.oneIn(oddEvery) ? oddDrop(dice, rows, style) : Buffer.from(written(rows, style));
  });
  const maybe = (count: number, options: Partial<Declarations>) => (dice.oneIn(count) ? options : {});
  const declarations: Declarations = {
    name: "t",
    path: "*.csv",
    ...maybe(2, { primaryKey: ["id"] }),
    ...maybe(3, { checks: [{ assert: dice.pick(["id > lag(id)", "count(distinct id) = count(*)", "id < 20"]) }] }),
    ...maybe(3, {
      overrides: [{ column: "id", set: dice.pick([{ type: "integer", maximum: 30 }, { nullable: false }]) }],
    }),
    ...maybe(5, { nullTokens: ["NA"] }),
    ...maybe(8, { delimiter }),
    ...maybe(12, dice.pick([{ encoding: "utf-8" }, { hasHeader: true }, { trim: false }, { skipFooterRows: 1 }])),
  };
  return { declarations, files, examples: dice.pick([1, 3]), runBytes: dice.pick([1, 40_000, 1 << 20]) };
}

type DropsCase = ReturnType<typeof dropsCase>;

async function steps(inputs: Input[], { declarations, examples }: DropsCase, previous?: Contract, pool?: Pool) {
  const run: DatasetRun = { declarations, inputs, previous, examples, place: "t", findings: [] };
  await scan(run, { pool });
  draft(run);
  await checkRows(run, { pool });
  run.checker?.close();
  // A change of type or of `nullable` shows the first cells of their classes.
  const cells = run.draft?.cells.map(({ nulls, missing, classes }) =>
    [nulls, missing, ...classes].map((tally) => sumTallies([tally], examples)),
  );
  return { contract: run.draft?.contract, cells, findings: run.findings, mistakes: run.mistakes };
}

/** The stats of each file, under the contract and with none, and its rows. */
async function eachFile(inputs: Input[], { declarations, examples }: DropsCase, contract: Contract | undefined) {
  const first = await scanFile({ declarations, previous: undefined, examples }, inputs[0]!);
  const shown = (stats: Promise<FileStats>) => stats.then(toPortable, (error) => onlyFileError(error).message);
  const results: unknown[] = [];
  for (const input of inputs) {
    for (const previous of [undefined, contract])
      results.push(await shown(scanFile({ declarations, previous, examples }, input, { first })));
    const top = readTop(input, { options: declarations, sibling: first }, Infinity);
    results.push(await top.then(({ rows }) => rows).catch((error) => onlyFileError(error).message));
  }
  return results;
}

/** The first difference from the reference, with the contract of the first file and with none. */
export async function compareDrops(test: DropsCase, pools: readonly TestPool[]) {
  const inputs = test.files.map((bytes, at) => {
    const name = `${String(at).padStart(2, "0")}.csv`;
    return fileInput(box.write({ [name]: bytes }).path(name), name);
  });
  const { contract } = (await readWith("reference", () => steps(inputs.slice(0, 1), test))) as { contract?: Contract };
  const together = async (pool?: Pool) => ({
    first: await steps(inputs, test, undefined, pool),
    later: await steps(inputs, test, contract, pool),
    validated: contract && (await validateInputs({ contract, inputs, limits: {}, ...test, place: "t", pool })),
  });
  const apart = () => eachFile(inputs, test, contract);
  let difference = firstDifference(await readWith("scanner", apart), await readWith("reference", apart), "files");
  const reference = await readWith("reference", together);
  for (const pool of [undefined, ...pools]) {
    if (pool)
      [pool.step, pool.bufferBytes, pool.run] = [test.files[1]!.length > 50_000 ? 40_000 : 300, 512, test.runBytes];
    difference ??= firstDifference(
      await readWith("scanner", () => together(pool)),
      reference,
      pool ? "on threads" : "",
    );
  }
  return difference;
}

import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const FOLDER: string = process.env.FLAT_BENCH_DIR ?? join(tmpdir(), "flat-bench");

export interface Shape {
  header: string;
  row(index: number, random: () => number): string;
}

export const WORDS: string[] =
  "amber brook cedar delta ember fjord grove harbour island juniper Zürich São-Paulo Kraków 東京".split(" ");
const pick = (random: () => number, below: number): number => Math.floor(random() * below);
const word = (random: () => number): string => WORDS[pick(random, WORDS.length)]!;
const two = (value: number): string => String(value).padStart(2, "0");
const day = (random: () => number): string =>
  `${2000 + pick(random, 25)}-${two(1 + pick(random, 12))}-${two(1 + pick(random, 28))}`;
const clock = (random: () => number): string =>
  `${two(pick(random, 24))}:${two(pick(random, 60))}:${two(pick(random, 60))}`;
const names = (count: number): string => Array.from({ length: count }, (_, at) => `c${at}`).join(",");
const cells = (count: number, cell: (at: number) => string | number): string =>
  Array.from({ length: count }, (_, at) => cell(at)).join(",");

function note(random: () => number): string {
  const kind = pick(random, 20);
  if (kind === 0) return `"${word(random)}\n${word(random)}"`;
  if (kind === 1) return `"the ""${word(random)}"" one"`;
  return kind < 8 ? `"${word(random)}, ${word(random)}"` : `${word(random)} ${word(random)} ${word(random)}`;
}

/** The mixed data with other cells in place of its `id`. */
export function mixedWith(header: string, cells: (index: number, random: () => number) => string): Shape {
  const { mixed } = DATA_KINDS;
  return {
    header: mixed!.header.replace("id", header),
    row: (index, random) => mixed!.row(index, random).replace(/^\d+/, cells(index, random)),
  };
}

export const DATA_KINDS: Record<string, Shape> = {
  mixed: {
    header: "id,name,email,qty,price,active,day,at,zip,city,note,score",
    row: (index, random) =>
      [
        index + 1,
        `${word(random)} ${word(random)}`,
        `user${pick(random, 1e6)}@example.com`,
        pick(random, 500),
        (random() * 1000).toFixed(2),
        random() < 0.5,
        day(random),
        `${day(random)}T${clock(random)}Z`,
        String(pick(random, 1e5)).padStart(5, "0"),
        word(random),
        note(random),
        random() < 0.1 ? "" : (random() * 2 - 1).toFixed(4),
      ].join(","),
  },
  numeric: {
    header: names(12),
    row: (_, random) => cells(12, (at) => (at % 2 ? (random() * 1e4).toFixed(4) : pick(random, 1e6))),
  },
  wide: {
    header: names(1000),
    row: (_, random) =>
      cells(1000, (at) =>
        at % 4 === 0 ? word(random) : at % 4 === 1 ? (random() * 100).toFixed(2) : pick(random, 1000),
      ),
  },
  quoted: {
    header: names(8),
    row: (_, random) =>
      cells(8, (at) => (at % 2 ? `"${pick(random, 1e6)}"` : `"${word(random)}, ""${word(random)}""\n${word(random)}"`)),
  },
};

export function seededRandom(): () => number {
  let seed = 1;
  return () => (seed = (seed * 48271) % 2147483647) / 2147483647;
}

/** Writes a seeded file of at least `bytes` or exactly `rows`, unless it is there from an earlier run. */
export function dataFile(
  name: string,
  kind: Shape,
  { bytes = Infinity, rows = Infinity }: { bytes?: number; rows?: number },
): string {
  const path = join(FOLDER, name, "data.csv");
  if (existsSync(path)) return path;
  mkdirSync(join(FOLDER, name), { recursive: true });
  const random = seededRandom();
  const file = openSync(`${path}.part`, "w");
  let written = writeSync(file, `${kind.header}\n`);
  for (let index = 0; written < bytes && index < rows;) {
    let text = "";
    while (text.length < 1 << 18 && index < rows) text += `${kind.row(index++, random)}\n`;
    written += writeSync(file, text);
  }
  closeSync(file);
  renameSync(`${path}.part`, path);
  return path;
}

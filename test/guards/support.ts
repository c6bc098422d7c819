import type { Config, Finding } from "../../src/index.js";
import { generated, type Files } from "../support/sandbox.js";

export type Dataset = Partial<Config["datasets"][string]>;
export type Rows = string[][];

export const HEADER = ["id", "city", "low", "high", "zip", "note"];

/** Rows of a table in which `note` is nullable, and `zip` is a string that holds only digits. */
export function rows(count: number, from = 0): Rows {
  return Array.from({ length: count }, (_, nth) => {
    const at = from + nth;
    const low = 10 + ((at * 7) % 90);
    return [
      `k${at}`,
      `town ${"abcdefghi"[at % 9]}`,
      `${low}.5`,
      `${low * 2}.25`,
      `0${1000 + at}`,
      at % 25 ? `n${at}` : "",
    ];
  });
}

export function csv(body: Rows, header = HEADER) {
  return [header, ...body].map((cells) => `${cells.join(",")}\n`).join("");
}

/** The rows with one column rewritten. */
export function withColumn(body: Rows, name: string, cell: (cells: string[], at: number) => string): Rows {
  return body.map((cells, at) => cells.with(HEADER.indexOf(name), cell(cells, at)));
}

/** A repository whose dataset `t` has guards, committed with its contract. */
export async function guarded(files: Files = { "t.csv": csv(rows(100)) }, dataset: Dataset = {}) {
  const box = await generated(files, { datasets: { t: { path: "t.csv", guards: true, ...dataset } } });
  box.commit();
  return box;
}

export const KEYED: Dataset = { primaryKey: ["id"] };

/** Each finding that is not a note, as its guard or code, its column, and its level unless that is `error`. */
export function summary({ findings }: { findings: Finding[] }) {
  return findings
    .filter(({ code }) => !/^(issue_|could_tighten|empty_file)/.test(code))
    .map(({ guard, code, column, level }) =>
      [guard ?? code, column, level !== "error" && `(${level})`].filter(Boolean).join(" "),
    );
}

export const linesOf = ({ locations = [] }: Finding) => locations.map(({ line }) => line);

import type { Location } from "../findings/finding.js";
import { emptyTally, example, type Tally } from "../findings/tally.js";
import type { OpenTable, TableHead, TableTail } from "../read/types.js";
import type { Format } from "../values/format.js";
import { classifier, type Shape } from "../values/shape.js";

export interface NullPolicy {
  empty: boolean;
  tokens: readonly string[];
}

export interface ShapeTally extends Tally {
  shape: Shape;
}

export interface ColumnSurvey {
  nulls: Tally;
  /** Cells that a short row lacks. They are nulls too, with another cause. */
  missing: Tally;
  shapes: ShapeTally[];
}

/** Everything that one pass over a file learns. Its size does not grow with the rows. */
export interface FileSurvey extends TableHead, TableTail {
  file: string;
  rows: number;
  columns: ColumnSurvey[];
  short: Tally;
  long: Tally;
  /** Whether the pass stopped at `maxErrors`. */
  truncated: boolean;
}

export type RowVisitor = (cells: readonly string[], line: number, row: number) => void;

export interface SurveyOptions {
  file: string;
  nulls: NullPolicy;
  /** How many locations each tally keeps. */
  examples: number;
  /** For each column, formats to try besides the ones that inference knows. */
  formats?: readonly (readonly Format[] | undefined)[];
  /** Ragged rows whose cells are left out, since the row as a whole is reported. */
  ignore?: { short: boolean; long: boolean };
  maxErrors?: number;
  visit?: RowVisitor;
}

export function nullTest({ empty, tokens }: NullPolicy): (text: string) => boolean {
  const words = new Set(empty ? ["", ...tokens] : tokens);
  return tokens.length === 0 ? (text): boolean => empty && text === "" : (text): boolean => words.has(text);
}

/** Reads every row of an open table, and counts the shapes of each column's cells. */
export async function surveyTable(table: OpenTable, options: SurveyOptions): Promise<FileSurvey> {
  const { file, examples, ignore, visit, maxErrors = Infinity } = options;
  const isNull = nullTest(options.nulls);
  const columns = Array.from({ length: table.width }, (_, index) => ({
    nulls: emptyTally(),
    missing: emptyTally(),
    shapes: new Map<Shape, ShapeTally>(),
    classify: classifier(options.formats?.[index] ?? []),
  }));
  const [short, long] = [emptyTally(), emptyTally()];
  let rows = 0;
  let truncated = false;

  const count = (tally: Tally, line: number, text?: string): void => {
    if (tally.count++ >= examples) return;
    const location: Location = { file, line, row: rows };
    tally.locations.push(text === undefined ? location : { ...location, value: example(text) });
  };

  reading: for await (const batch of table.batches) {
    for (const { cells, line } of batch) {
      truncated = short.count + long.count >= Math.max(1, maxErrors);
      if (truncated) break reading;
      rows++;
      visit?.(cells, line, rows);
      if (cells.length !== table.width) {
        const isShort = cells.length < table.width;
        count(isShort ? short : long, line);
        if (isShort ? ignore?.short : ignore?.long) continue;
      }
      for (let index = 0; index < columns.length; index++) {
        const column = columns[index]!;
        const text = cells[index];
        if (text === undefined) count(column.missing, line);
        else if (isNull(text)) count(column.nulls, line, text);
        else {
          const shape = column.classify(text);
          let tally = column.shapes.get(shape);
          if (!tally) column.shapes.set(shape, (tally = { shape, count: 0, locations: [] }));
          count(tally, line, text);
        }
      }
    }
  }
  const { dialect, header, line, width, headerUncertain } = table;
  return {
    ...{ file, dialect, header, line, width, headerUncertain, rows, short, long, truncated },
    ...table.tail(),
    columns: columns.map(({ nulls, missing, shapes }) => ({ nulls, missing, shapes: [...shapes.values()] })),
  };
}

import type { Tally } from "../findings/tally.js";
import { formatById } from "../values/format.js";
import { shapeOf, type Mark } from "../values/cell-class.js";
import type { ColumnType } from "../values/types.js";
import type { ColumnSurvey, Counts } from "./counts.js";

interface PortableShape extends Tally {
  readings: [format: string, type: ColumnType, weak: boolean][];
  mark?: Mark;
  token?: string;
}

/** Counts as plain data, for another thread or the cache. Shapes are interned, so each thread has its own. */
export type Portable<Survey extends Counts> = Omit<Survey, "columns"> & {
  columns: (Omit<ColumnSurvey, "shapes"> & { shapes: PortableShape[] })[];
};

export function toPortable<Survey extends Counts>(survey: Survey): Portable<Survey> {
  const columns = survey.columns.map((column) => ({
    ...column,
    shapes: column.shapes.map(({ shape: { readings, mark, token }, ...tally }): PortableShape => {
      return { ...tally, mark, token, readings: readings.map(({ format, type, weak }) => [format.id, type, weak]) };
    }),
  }));
  return { ...survey, columns };
}

export function fromPortable<Survey extends Counts>(portable: Portable<Survey>): Survey {
  const columns = portable.columns.map((column) => ({
    ...column,
    shapes: column.shapes.map(({ readings, mark, token, ...tally }) => ({
      shape: shapeOf(
        readings.map(([id, type, weak]) => ({ format: formatById(id), type, weak })),
        mark,
        token,
      ),
      ...tally,
    })),
  }));
  return { ...portable, columns } as unknown as Survey;
}

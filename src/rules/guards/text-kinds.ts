// Stats keep typed text as text, however it is written. `strayValues` needs to know whether it spells numbers or dates.
import type { Location } from "../../findings/finding.js";
import { example } from "../../findings/tally.js";
import { classify, classifyTyped, type CellClass } from "../../values/cell-class.js";
import { textOf, type FilledCell } from "../../values/cell.js";
import { isNonFinite } from "../../values/named-formats.js";

export const VALUE_KINDS = ["number", "date"] as const;
export type ValueKind = (typeof VALUE_KINDS)[number];

export function isOfKind({ readings }: CellClass, kind: ValueKind): boolean {
  return readings.some(({ format }) =>
    kind === "number"
      ? format.kind === "number" && !isNonFinite(format)
      : format.kind === "date" || format.kind === "datetime",
  );
}

/** What the values of one column spell. */
export interface TextKinds {
  /** How many were looked at. It is all of them, unless `isCut`. */
  values: number;
  isCut: boolean;
  hasText: boolean;
  /** For each kind, the values that are not of it. */
  strays: Record<ValueKind, { count: number; first: Omit<Location, "file">[] }>;
}

/** Enough to know a column of ordinary text, whose other values are then spared the work. */
const FIRST_VALUES = 100;
const MOST_STRAYS = 20;

function noKinds(): TextKinds {
  return {
    values: 0,
    isCut: false,
    hasText: false,
    strays: { number: { count: 0, first: [] }, date: { count: 0, first: [] } },
  };
}

export class TextKindCounter {
  /** The columns whose cells are still wanted. */
  open: number[];
  private readonly kinds: (TextKinds | null)[];

  constructor(width: number) {
    this.kinds = Array.from({ length: width }, () => null);
    this.open = this.kinds.map((_, at) => at);
  }

  add(column: number, cell: FilledCell, line: number, row: number): void {
    const text = textOf(cell);
    const { mark } = classifyTyped({ type: "string", text });
    if (mark === "token" || mark === "blank") return;
    const kinds = (this.kinds[column] ??= noKinds());
    kinds.values++;
    kinds.hasText ||= typeof cell !== "string" && cell.type === "string";
    const cellClass = classify(text);
    for (const kind of VALUE_KINDS) {
      const strays = kinds.strays[kind];
      if (!isOfKind(cellClass, kind) && strays.count++ < MOST_STRAYS)
        strays.first.push({ line, row, value: structuredClone(example(text)) });
    }
    if (kinds.values !== FIRST_VALUES) return;
    kinds.isCut = !kinds.hasText || VALUE_KINDS.every((kind) => kinds.strays[kind].count === FIRST_VALUES);
    if (kinds.isCut) this.close(column);
  }

  /** Null for a column with no typed text. Undefined if none has any. */
  finish(): (TextKinds | null)[] | undefined {
    const kinds = this.kinds.map((each) => (each?.hasText ? each : null));
    return kinds.some(Boolean) ? kinds : undefined;
  }

  private close(column: number): void {
    this.open = this.open.filter((each) => each !== column);
  }
}

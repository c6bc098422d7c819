// Counts the nulls and cell classes of one column, from its cells or from the footer.
import { emptyTally, example, type Tally } from "../../findings/tally.js";
import { compareText } from "../../findings/words.js";
import type { CountOptions } from "../../stats/counter.js";
import type { ClassTally, ColumnCounts } from "../../stats/counts.js";
import { nullsAt, nullTest, type NullTest } from "../../stats/nulls.js";
import { classifier, TEXT, type CellClass } from "../../values/cell-class.js";
import type { TypedCell } from "../../values/cell.js";
import { PLAIN_FORMATS, type Format } from "../../values/format.js";
import { WHOLE_FLOAT } from "../../values/named-formats.js";
import type { ColumnType } from "../../values/types.js";
import type { CellReader } from "./cells.js";
import { classInFooter, nullsInFooter, showsOrdinaryText } from "./footer-counts.js";
import type { RowGroup } from "./row-groups.js";
import type { Column } from "./schema.js";

/** One row group of the column, and how to read it if the footer is not enough. */
export interface ColumnPart {
  group: RowGroup;
  rowsAbove: number;
  writer: string;
  open(): CellReader;
}

/** A value of the column's own type fits it in any format, so only the formats of other types can tell anything. */
function isOfOtherType(format: Format, type: ColumnType): boolean {
  const { kind, plain } = format;
  if (format === WHOLE_FLOAT) return type !== "integer";
  if (plain || kind === type) return false;
  return !(type === "integer" && kind === "number") && !(type === "datetime" && kind === "date");
}

function canBeWritten(token: string, type: ColumnType): boolean {
  if (type === "string" || (type === "number" && /^(?:NaN|-?Infinity)$/.test(token))) return true;
  return PLAIN_FORMATS[type === "integer" ? "number" : type].typeOf(token) !== undefined;
}

export class ColumnCounter {
  private readonly nulls = emptyTally();
  private readonly classes = new Map<CellClass, ClassTally>();
  private readonly shown = new Map<CellClass | null, boolean>();
  private readonly isNull: NullTest;
  private readonly classify: (cell: TypedCell) => CellClass;
  /** Whether a null token or a format makes the count depend on each value. */
  private readonly needsValues: boolean;
  private readonly isText: boolean;

  constructor(
    private readonly column: Column,
    index: number,
    private readonly options: CountOptions,
    /** Whether a finding may show where cells of a class lie, or nulls. */
    private readonly mayBeShown: (cellClass: CellClass | null) => boolean,
  ) {
    const { type = "string" } = column.native;
    const nulls = nullsAt(options.nulls, index);
    const formats = (options.formats?.[index] ?? []).filter((format) => isOfOtherType(format, type));
    this.isNull = nullTest(nulls);
    this.classify = classifier(formats);
    this.needsValues = formats.length > 0 || nulls.tokens.some((token) => canBeWritten(token, type));
    this.isText = column.shape.kind === "leaf" && column.shape.isText === true;
  }

  add(cell: TypedCell | null, row: number): void {
    const tally = this.isNull(cell) ? this.nulls : this.tallyOf(this.classOf(cell!));
    tally.count++;
    if (tally.locations.length >= this.options.examples) return;
    tally.locations.push({ file: this.options.file, line: row, row, ...(cell && { value: example(cell.text) }) });
  }

  /** Counts a row group, and reads no more of it than it must. */
  addPart({ group, rowsAbove, writer, open }: ColumnPart): void {
    const { column } = this;
    const nulls = nullsInFooter(column, group, writer);
    const cellClass = this.needsValues ? undefined : classInFooter(column, group);
    const nullsBefore = this.nulls.count;
    let reader: CellReader | undefined;
    for (let done = 0; done < group.rows; done++) {
      const rowsLeft = group.rows - done;
      const nullsLeft = (nulls ?? NaN) - (this.nulls.count - nullsBefore);
      const isKnown = nullsLeft >= 0 && nullsLeft <= rowsLeft;
      const wantsValue = !cellClass || (nullsLeft !== rowsLeft && this.wantsValue(cellClass, group));
      if (!wantsValue && isKnown && !(nullsLeft > 0 && this.wantsExample(this.nulls, null))) {
        this.nulls.count += nullsLeft;
        if (nullsLeft < rowsLeft) this.tallyOf(cellClass).count += rowsLeft - nullsLeft;
        return;
      }
      reader ??= open();
      if (wantsValue) this.add(reader.next(), rowsAbove + done + 1);
      else if (reader.skip()) this.add(null, rowsAbove + done + 1);
      else this.tallyOf(cellClass).count++;
    }
    reader?.finish();
  }

  finish(): ColumnCounts {
    const classes = [...this.classes.values()].sort((a, b) => compareText(a.cellClass.key, b.cellClass.key));
    return { nulls: this.nulls, missing: emptyTally(), classes };
  }

  private classOf(cell: TypedCell): CellClass {
    const cellClass = this.classify(cell);
    // Parquet has no row of totals, and base64 may spell a word by chance.
    const isWord = cellClass.mark === "total" || (cellClass.mark === "token" && !this.isText);
    return isWord && cellClass.readings.length === 0 ? TEXT : cellClass;
  }

  private tallyOf(cellClass: CellClass): ClassTally {
    let tally = this.classes.get(cellClass);
    if (!tally) this.classes.set(cellClass, (tally = { cellClass, count: 0, locations: [] }));
    return tally;
  }

  private wantsExample(tally: Tally | undefined, cellClass: CellClass | null): boolean {
    if ((tally?.locations.length ?? 0) >= this.options.examples) return false;
    if (!this.shown.has(cellClass)) this.shown.set(cellClass, this.mayBeShown(cellClass));
    return this.shown.get(cellClass)!;
  }

  /** Words for "missing" reach a contract only from a column that has no other text. */
  private wantsValue(cellClass: CellClass, group: RowGroup): boolean {
    const tally = this.classes.get(cellClass);
    if (cellClass === TEXT && !tally && !showsOrdinaryText(this.column, group)) return true;
    return this.wantsExample(tally, cellClass);
  }
}

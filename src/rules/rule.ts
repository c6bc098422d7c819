import type { ZodRawShape } from "zod";
import type {
  ColumnDeclaration,
  ColumnList,
  Declarations,
  ForeignKey,
  Mistake,
  Tolerance,
} from "../contract/declarations.js";
import type { DeclarationProblem } from "../contract/declared-values.js";
import type { Column, Contract } from "../contract/document.js";
import type { Code } from "../findings/codes.js";
import type { Finding } from "../findings/finding.js";
import type { CellBatch, Shift } from "../stats/visitor.js";
import type { ColumnType } from "../values/types.js";
import type { Direction } from "./direction.js";
import type { KeySet } from "./keys/key-set.js";
import type { ColumnVector } from "./rows/vector.js";

/** A row with its cells read as values. Both lists use a column's index in the contract. The object is reused. */
export interface TypedRow {
  /** An index into `CheckContext.files`. */
  file: number;
  line: number;
  row: number;
  texts: (string | undefined)[];
  /** Undefined for a null, and for a cell that does not fit its column, which is reported only as a mismatch. */
  values: (string | undefined)[];
  /** Whether each cell does not fit its column, or is in a required column that the file lacks. */
  misfits: boolean[];
  /** Whether each cell is already an error: a misfit, a null that is not allowed, or a value that breaks a constraint. */
  faulty: boolean[];
  /** Whether the row is short or long, and the contract does not tolerate that. */
  refused: boolean;
}

/** A run of ordinary rows, for a check that can settle most of them from their bytes. */
export interface TypedBatch {
  cells: CellBatch;
  /** By the column's index in the contract. */
  vector: (index: number) => ColumnVector;
  /** Gives one row to the check's own `test`, and says whether it passed. */
  test: (at: number) => boolean;
}

/** Where a part lies in a dataset. `file` is an index into `CheckContext.files`. */
export interface PartPlace extends Shift {
  file: number;
}

/** Why one row fails. */
export interface RowViolation {
  code: Code;
  column?: string;
  /** Of a check: its name, or else its text. */
  check?: string;
  message: string;
}

/** Finds the values of the key that a foreign key refers to, if they are known. */
export type ParentKeys = (key: ForeignKey) => KeySet | undefined;

/** The check of one declared rule on one dataset. It sees every row in order, and then gives its finding. */
export interface RowCheck {
  /** What it needs to check a row: the row alone, the other rows too, another dataset, or the row's `faulty` cells. */
  needs: "row" | "dataset" | "parent" | "other checks";
  /** Default: one failing row is an error. */
  tolerance?: Tolerance;
  /** The indexes of the columns that it reads. */
  columns: readonly number[];
  test(row: TypedRow): RowViolation | undefined;
  /** A faster way than `test` on each row, with the same result. It is called only in a part. */
  testBatch?(batch: TypedBatch): void;
  /** In a part: what it has found, as plain data. */
  partResult(): unknown;
  /** Takes the `partResult` of the same check on the next part of a file. */
  absorb(result: unknown, place: PartPlace): void;
  finding(parents: ParentKeys): Finding | Finding[] | undefined;
  close?(): void;
}

export interface CheckContext {
  contract: Contract;
  /** How many locations a finding lists. */
  examples: number;
  /** The names of the files read so far. */
  files: readonly string[];
  /** Whether it sees only a part of one file, on any thread. Its checks then give a `partResult`, and no finding. */
  isPart?: boolean;
  /** How many rows have been read so far. */
  rows(): number;
  /** Set when the parents were read first, so that a reference can be checked as its row is read. */
  parents?: ParentKeys;
  /** Which of its conflicting formats each file's column was held to. One pass fills it, for a second to follow. */
  chosenRivals?: Map<string, number>;
  /** What `current_date` is in a check, as in `2024-01-31`. Default: today in UTC. */
  currentDate?: () => string;
  /** The check that these columns never repeat. Rules that ask for the same columns share one. */
  uniqueCheck(columns: readonly string[]): RowCheck;
}

interface RuleSchemas<Options> {
  /** Its options in the config. Their doc comments are what an editor shows. */
  options: Options;
  /** Its fields in a contract. */
  fields: ZodRawShape;
}

/** A rule in an override's `set`. Each option is copied to the contract's column under the same name. */
export interface ColumnRule<Options extends ZodRawShape = ZodRawShape> extends RuleSchemas<Options> {
  place: "column";
  /** What is wrong with the declaration, whatever the data. `type` is the type that `set` implies. */
  problems?(set: ColumnDeclaration, type: ColumnType | undefined): DeclarationProblem[];
  /** Like `problems`, for those that need a library to be loaded. Only a config is checked for them. */
  syntaxProblems?(set: ColumnDeclaration): Promise<DeclarationProblem[]>;
  /** What makes a stored column invalid. */
  storedProblems?(column: Column): DeclarationProblem[];
  /** Whether the column has the rule, and the rule cannot work while several formats (dd/MM, MM/dd) still fit. */
  needsOneFormat?(column: Column): boolean;
  /** Undefined when the column does not have the rule. */
  check(column: Column, context: CheckContext): RowCheck | RowCheck[] | Promise<RowCheck> | undefined;
  /** How one of its fields changed. Both columns have the field, with different values. */
  compare(before: Column, after: Column, field: string): Direction;
}

/** A difference in a dataset's rule between two contracts. */
export interface RuleDifference {
  code: Code;
  direction: Direction;
  term: string;
  from: unknown;
  to: unknown;
  message: string;
}

/** A rule among a dataset's options, and at the top level of its contract. */
export interface DatasetRule<Options extends ZodRawShape = ZodRawShape> extends RuleSchemas<Options> {
  place: "dataset";
  /** Its fields in the contract, from its options. */
  declare(declarations: Declarations): Partial<Contract>;
  /** The columns that the config names for it. */
  declaredColumns(declarations: Declarations): ColumnList[];
  /** The columns that a contract names for it. */
  storedColumns(contract: Contract): string[];
  /** Why it cannot apply to a column as drafted. */
  columnProblem?(column: Column, declarations: Declarations): string | undefined;
  /** What is wrong with its options, whatever the data. They are reported together with `typeMistakes`. */
  syntaxMistakes?(declarations: Declarations): Promise<Mistake[]>;
  /** Why its options do not fit the columns as drafted. */
  typeMistakes?(declarations: Declarations, columns: readonly Column[]): Mistake[];
  /** What makes a stored contract invalid, besides `storedColumns` that it lacks. */
  storedMistakes?(contract: Contract): Mistake[];
  checks(context: CheckContext): RowCheck[] | Promise<RowCheck[]>;
  /** `renamed` turns names of columns in `from` into their names in `to`. */
  compare(from: Contract, to: Contract, renamed: (columns: string[]) => string[]): RuleDifference[];
}

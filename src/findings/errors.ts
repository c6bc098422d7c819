/** The command could not run: a mistake in its arguments, the config or the state of Git. Exit code 2. */
export class UsageError extends Error {
  override readonly name: string = "UsageError";

  /** `message` gives the place and the problem; `hint` gives the next step. */
  constructor(
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}

/** Options of a dataset, with the values that settle an error or an issue. `init` writes them into the config. */
export type SettlingOptions = Record<string, string | number | boolean | null>;

export interface FileProblem {
  code: "file_missing" | "malformed_csv" | "contract_invalid" | "csvw_metadata";
  /** The file as the user knows it. */
  file: string;
  line?: number;
  /** One sentence that names the file, and the line where there is one. It quotes no cell. */
  message: string;
  /** The next step. */
  hint: string;
  set?: SettlingOptions;
  /** Whether the file holds nothing but white space. */
  empty?: boolean;
}

/** A data or contract file cannot be read. Commands report it as a finding. Exit code 1. */
export class FileError extends Error {
  override readonly name: string = "FileError";
  readonly code: FileProblem["code"];
  readonly file: string;
  readonly line: number | undefined;
  readonly hint: string;
  readonly set: SettlingOptions | undefined;
  readonly empty: boolean;

  constructor(problem: FileProblem) {
    super(problem.message);
    this.code = problem.code;
    this.file = problem.file;
    this.line = problem.line;
    this.hint = problem.hint;
    this.set = problem.set;
    this.empty = problem.empty ?? false;
  }
}

/** For `catch`: gives a `FileError` back as a value, and throws anything else again. */
export function onlyFileError(error: unknown): FileError {
  if (error instanceof FileError) return error;
  throw error;
}

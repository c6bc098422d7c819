import type { Project } from "../config/project.js";
import type { Progress } from "../dataset/files.js";

export interface Output {
  write(text: string): unknown;
  /** Writes, and waits until the text is taken. False when the reader has gone. */
  send?(text: string): Promise<boolean>;
  isTTY?: boolean;
  columns?: number;
}

/** The process as a command sees it. Tests pass their own. */
export interface Terminal {
  cwd: string;
  env: Record<string, string | undefined>;
  stdin: AsyncIterable<Uint8Array | string>;
  stdout: Output;
  stderr: Output;
}

export interface Context extends Terminal {
  /** Whether stdout takes colour. */
  color: boolean;
  progress: Progress;
  /** Prints a result. */
  print(text: string): void;
  /** Prints a line of log, with its text made safe. */
  log(line: string): void;
  project(): Promise<Project>;
  /** Makes the command exit 1. */
  fail(): void;
}

import type { Project } from "../config/project.js";
import type { Progress } from "../dataset/files.js";

export type Env = Record<string, string | undefined>;

export interface Output {
  write(text: string): unknown;
  /** Writes, and waits until the text is flushed. Resolves to false when the pipe is closed. */
  send?(text: string): Promise<boolean>;
  isTTY?: boolean;
  columns?: number;
}

/** The parts of the process that a command may use. */
export interface Terminal {
  cwd: string;
  env: Env;
  stdin: AsyncIterable<Uint8Array | string>;
  stdout: Output;
  stderr: Output;
}

export interface Context extends Terminal {
  /** Whether to use colour on stdout. */
  color: boolean;
  progress: Progress;
  /** Prints to stdout. */
  print(text: string): void;
  /** Prints a line to stderr, with control characters and CI commands escaped. */
  log(line: string): void;
  project(): Promise<Project>;
  /** Makes the command exit 1. */
  fail(): void;
}

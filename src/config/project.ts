import type { Declarations } from "../contract/declarations.js";
import type { SchemaStyle } from "../contract/style.js";

/** A config that has been found, checked and given its defaults. */
export interface Project {
  /** The absolute path of the config file. */
  configPath: string;
  /** Its folder, which every other path is relative to. */
  root: string;
  schemaDir: string;
  schemaFormat: "yaml" | "json";
  schemaStyle: SchemaStyle;
  /** Globs of the files that must each be in a dataset. */
  cover?: string[];
  /** Whether reports leave out cell values. */
  redact: boolean;
  /** Sorted by name. */
  datasets: Declarations[];
}

import type { Declarations } from "../contract/declarations.js";

/** A config that has been found, checked and given its defaults. */
export interface Project {
  /** The absolute path of the config file. */
  configPath: string;
  /** Its folder, which every other path is relative to. */
  root: string;
  schemaDir: string;
  schemaFormat: "yaml" | "json";
  /** Whether reports leave out cell values. */
  redact: boolean;
  /** Sorted by name. */
  datasets: Declarations[];
}

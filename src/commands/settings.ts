/** The settings of every command that reads datasets. */
export interface RunSettings {
  /** How many locations a finding lists. Default: 5. */
  maxExamples?: number;
  /** How many threads may read. Default: one a core, and at most four. */
  jobs?: number;
  /** Whether to use and fill the cache of unchanged files. Default: true. */
  cache?: boolean;
}

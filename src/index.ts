// Everything here is supported in every later release. Add to it sparingly.

export { diffContracts } from "./changes/diff.js";
export { defineConfig, type Config } from "./config/define.js";
export { loadConfig } from "./config/load.js";
export type { Project } from "./config/project.js";
export type { Override } from "./contract/declarations.js";
export type { Column, Contract, Issue } from "./contract/document.js";
export { schemaFromProfile, type SchemaOptions } from "./commands/schema-from-profile.js";
export { parseContract } from "./rules/stored.js";
export { toJson, toYaml } from "./contract/text.js";
export type { Cell, CellValue, Row, TableColumn, TableOptions } from "./csvw/table/types.js";
export { Table } from "./csvw/table/table.js";
export type { Finding, Location, Report } from "./findings/finding.js";
export { profileFile, type Profile, type ProfileColumn, type ProfileOptions } from "./dataset/profile/profile.js";
export {
  check,
  generate,
  iterRows,
  validateFile,
  type CheckOptions,
  type GenerateOptions,
  type ValidateOptions,
} from "./commands/api.js";
export type { GenerateReport } from "./commands/generate.js";

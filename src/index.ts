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
export type { Profile, ProfileColumn, ProfileOptions } from "./dataset/profile/profile.js";
export { check, generate, type CheckOptions, type GenerateOptions } from "./commands/api.js";
export type { GenerateReport } from "./commands/generate.js";
export {
  exportContract,
  iterRows,
  profileFile,
  readRows,
  validateFile,
  type ReadRowsOptions,
  type ValidateOptions,
} from "./commands/standalone.js";
export type { ExportFormat } from "./convert/export/target.js";
export type { DataInput } from "./dataset/rows/given.js";
export type { Reason, RowResult } from "./dataset/rows/typed.js";
export { DataError } from "./findings/data-error.js";

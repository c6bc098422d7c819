import type { Exporter, ExportFormat } from "./target.js";

/** Each is loaded only when it is asked for. */
export const EXPORTERS: Record<ExportFormat, () => Promise<Exporter>> = {
  "json-schema": async () => (await import("./json-schema.js")).toJsonSchema,
  csvw: async () => (await import("./csvw.js")).toCsvw,
  "table-schema": async () => (await import("./table-schema.js")).toTableSchema,
  postgres: async () => (await import("./sql/postgres.js")).toPostgres,
  duckdb: async () => (await import("./sql/duckdb.js")).toDuckdb,
  sqlite: async () => (await import("./sql/sqlite.js")).toSqlite,
  typescript: async () => (await import("./typescript.js")).toTypeScript,
  zod: async () => (await import("./zod/zod.js")).toZod,
  odcs: async () => (await import("./odcs.js")).toOdcs,
  dbt: async () => (await import("./dbt.js")).toDbt,
  markdown: async () => (await import("./markdown.js")).toMarkdown,
};

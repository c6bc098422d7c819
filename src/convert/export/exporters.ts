import type { Contract } from "../../contract/document.js";
import { lossesHeading, withNotes } from "./notes.js";
import { SQL_FORMATS, type ExportContext, type Exporter, type ExportFormat } from "./target.js";

/** Each is loaded only when it is asked for. */
const EXPORTERS: Record<ExportFormat, () => Promise<Exporter>> = {
  "json-schema": async () => (await import("./json-schema.js")).toJsonSchema,
  csvw: async () => (await import("./csvw.js")).toCsvw,
  "table-schema": async () => (await import("./table-schema.js")).toTableSchema,
  postgres: async () => (await import("./sql/postgres.js")).toPostgres,
  duckdb: async () => (await import("./sql/duckdb.js")).toDuckdb,
  sqlite: async () => (await import("./sql/sqlite.js")).toSqlite,
  typescript: async () => (await import("./typescript.js")).toTypeScript,
  zod: async () => (await import("./zod/zod.js")).toZod,
  odcs: async () => (await import("./odcs.js")).toOdcs,
  dbt: async () => (await import("./dbt/source.js")).toDbt,
  "dbt-seed": async () => (await import("./dbt/seed.js")).toDbtSeed,
  markdown: async () => (await import("./markdown.js")).toMarkdown,
};

const HOLD_LATE_HOURS: readonly ExportFormat[] = ["typescript", "zod", "markdown"];
const HOLD_TOLERANCES: readonly ExportFormat[] = ["odcs", "dbt", "dbt-seed", "markdown"];

export interface Exported {
  text: string;
  /** The text without its notes, which are the losses and, in SQL, how to load the table. */
  withoutNotes: string;
  /** What the format cannot express, a sentence each. */
  losses: string[];
}

export async function exportOf(
  contract: Contract,
  format: ExportFormat,
  surroundings: Omit<ExportContext, "lose">,
): Promise<Exported> {
  const lost = new Set<string>();
  const context: ExportContext = {
    ...surroundings,
    lose: (message, column) => void lost.add(column === undefined ? message : `${column}: ${message}`),
  };
  const [{ withoutLateHours }, { withoutTolerated }] = await Promise.all([
    import("./late-hours.js"),
    import("./tolerated.js"),
  ]);
  const held = (given: Contract, lose?: ExportContext["lose"]): Contract => {
    const strict = HOLD_TOLERANCES.includes(format) ? given : withoutTolerated(given, lose);
    return HOLD_LATE_HOURS.includes(format) ? strict : withoutLateHours(strict, lose);
  };
  const own = held(contract, context.lose);
  const parent = (dataset: string): Contract | undefined => {
    const found = context.parent(dataset);
    return found === contract ? own : found && held(found);
  };
  const withoutNotes = await exactText(own, format, { ...context, parent });
  const engine = SQL_FORMATS.find((each) => each === format);
  const loading = engine
    ? (await import("./sql/load.js")).loadNotes(contract, own, engine, { ...context, parent })
    : [];
  const losses = [...lost];
  const lossNotes = losses.length > 0 ? [lossesHeading(format), ...losses.map((loss) => `- ${loss}`)] : [];
  return { text: withNotes(withoutNotes, format, [...loading, lossNotes]), withoutNotes, losses };
}

async function exactText(contract: Contract, format: ExportFormat, context: ExportContext): Promise<string> {
  const [exporter, { reportLostRules }] = await Promise.all([EXPORTERS[format](), import("./rule-support.js")]);
  // zod lists its losses in cells before its lost rules. The other formats list lost rules first.
  if (format !== "zod") reportLostRules(contract, format, context);
  const text = exporter(contract, context);
  if (format === "zod") reportLostRules(contract, format, context);
  return text;
}

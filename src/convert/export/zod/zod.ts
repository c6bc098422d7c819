import { asList, layoutOf, type Column, type Contract } from "../../../contract/document.js";
import { MARKER, type ExportContext } from "../target.js";
import { fieldName } from "../columns.js";
import { hasOwnNulls } from "../file-terms.js";
import { propertyKey, rowType, rowTypeName, stringLiteral } from "../typescript.js";
import { cellSchema, type Needs } from "./cell.js";
import { helperSources } from "./helpers.js";

function trims({ source }: Contract): boolean {
  return asList(source.trim ?? false).includes(true);
}

/** The step that every cell begins with. */
function commonCell(contract: Contract): string {
  const { null_empty, null_tokens } = contract.profile;
  const nulls = [...(null_empty ? [""] : []), ...null_tokens].map(stringLiteral).join(", ");
  const short = contract.source.irregular?.includes("short_rows");
  const steps = (isNull: string): string[] => [
    '  .string("Expected a cell of text")',
    ...(trims(contract) ? ["  .trim()"] : []),
    ...(short ? ["  .optional()"] : []),
    `  .transform((text) => (${short ? "text === undefined || " : ""}${isNull}(text) ? null : text));`,
  ];
  const shared = [`const NULLS = new Set<string>([${nulls}]);`, "const cell = z", ...steps("NULLS.has")];
  const own = ["const cellWith = (nulls: string[]) => z", ...steps("nulls.includes")];
  return [
    ...(contract.columns.some((column) => !hasOwnNulls(contract, column)) ? shared : []),
    ...(contract.columns.some((column) => hasOwnNulls(contract, column)) ? own : []),
  ].join("\n");
}

/** Each column's key in a raw row. An object holds a header only once, so a repeat goes by its column's name. */
function rawKeys(contract: Contract, { lose }: ExportContext): string[] | undefined {
  const seen = new Set<string>();
  return layoutOf(contract).header?.map((header, at) => {
    if (!seen.has(header)) return seen.add(header) && header;
    const name = fieldName(contract.columns[at]!);
    lose(`a repeated header: key this cell by ${stringLiteral(name)}, or pass the row as an array`, name);
    return name;
  });
}

function cellsOf(contract: Contract, keys: string[] | undefined, skipped: number): string {
  const fromArray = skipped > 0 ? `raw.slice(${skipped})` : "raw";
  if (!keys) return `type Cells = readonly string[];\n\nconst cellsOf = (raw: Cells): Cells => ${fromArray};`;
  return String.raw`const HEADERS: string[] = [${keys.map(stringLiteral).join(", ")}];

/** Keyed by header, or in the order of the columns. */
type Cells = Readonly<Record<string, string | undefined>> | readonly string[];

function cellsOf(raw: Cells): readonly unknown[] {
  if (Array.isArray(raw)) return ${fromArray};
  const header = (key: string) => key.replace(/\ufeff/g, "").normalize("NFC")${trims(contract) ? ".trim()" : ""};
  const byHeader = new Map(Object.entries(raw).map(([key, text]) => [header(key), text]));
  return HEADERS.map((key) => byHeader.get(key));
}`;
}

function rowProperty(column: Column): string {
  const name = fieldName(column);
  // In an object literal, a plain `__proto__` key would set the prototype.
  const key = name === "__proto__" ? '["__proto__"]' : propertyKey(name);
  const property = `${key}: read(${column.index}, column${column.index})`;
  return column.optional ? `...(cells[${column.index}] !== undefined && { ${property} })` : property;
}

/** Not `z.object`, which can neither rename a key nor hold one called `__proto__`. */
function rowSchema(contract: Contract, keyed: boolean, skipped: number): string {
  const width = contract.columns.length;
  const guard = keyed
    ? '(raw) => typeof raw === "object" && raw !== null, "Expected an object or an array of cells"'
    : 'Array.isArray, "Expected an array of cells"';
  const place = skipped > 0 ? `at + ${skipped}` : "at";
  const tooLong = contract.source.irregular?.includes("long_rows")
    ? ""
    : `\n    if (cells.slice(${width}).some((text) => String(text).trim() !== ""))
      context.addIssue({ code: "custom", message: "Expected no more than ${width + skipped} cells" });`;
  return `const schema = z
  .custom<Cells>(${guard})
  .transform((raw, context): ${rowTypeName(contract)} => {
    const cells = cellsOf(raw);${tooLong}
    function read<Column extends z.ZodType>(at: number, column: Column): z.output<Column> {
      const { data, error } = column.safeParse(cells[at]);
      const path = [${keyed ? `Array.isArray(raw) ? ${place} : HEADERS[at]!` : place}];
      for (const { message } of error?.issues ?? []) context.addIssue({ code: "custom", message, path });
      return data as z.output<Column>;
    }
    return {
${contract.columns.map((column) => `      ${rowProperty(column)},\n`).join("")}    };
  });`;
}

export function toZod(contract: Contract, context: ExportContext): string {
  const needs: Needs = { helpers: new Set(), formats: [] };
  const columns = contract.columns.map(
    (column) => `const column${column.index} = ${cellSchema(contract, column, needs, context)};`,
  );
  const keys = rawKeys(contract, context);
  const skips = asList(contract.source.skip_columns ?? 0);
  const skipped = skips.length === 1 ? skips[0]! : 0;
  if (skips.length > 1) context.lose("that files differ in skip_columns: an array must begin at the first column");
  if (contract.source.row_names) context.lose("that the header has no cell for the row names: give rows as arrays");
  if (Array.isArray(contract.source.trim)) context.lose("that only some files are trimmed: every cell is");
  const blocks = [
    `// ${MARKER}\nimport { z } from "zod";`,
    rowType(contract, context),
    ...helperSources(needs.helpers),
    needs.formats.map((tuple, at) => `const FORMAT_${at} = ${tuple} as const;`).join("\n"),
    commonCell(contract),
    columns.join("\n"),
    cellsOf(contract, keys, skipped),
    rowSchema(contract, keys !== undefined, skipped),
    "export default schema;",
  ];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}

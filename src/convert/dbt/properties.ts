/* The parts of dbt's YAML that an import reads. Other properties are ignored. */
import * as z from "zod";

const text = z.union([z.string(), z.number()]).transform(String);
const record = z.record(z.string(), z.unknown());
const tests = z.array(z.union([z.string(), record])).nullish();

const configShape = {
  enabled: z.unknown().optional(),
  delimiter: z.string().optional(),
  column_types: z.record(z.string(), z.string()).nullish(),
  meta: z.looseObject({ owner: z.unknown().optional() }).nullish(),
};
export const configSchema: z.ZodObject<typeof configShape> = z.object(configShape);

const described = { name: text, description: text.nullish(), tests, data_tests: tests };
const columnSchema = z.object(described);
const seedSchema = z.object({ ...described, config: configSchema.nullish(), columns: z.array(columnSchema).nullish() });

const propertiesShape = { seeds: z.array(seedSchema) };
export const propertiesSchema: z.ZodObject<typeof propertiesShape> = z.object(propertiesShape);

const projectShape = {
  name: text,
  "seed-paths": z.array(z.string()).optional(),
  seeds: record.nullish(),
  tests: z.unknown().optional(),
  data_tests: z.unknown().optional(),
};
export const projectSchema: z.ZodObject<typeof projectShape> = z.object(projectShape);

export type SeedConfig = z.output<typeof configSchema>;
export type Seed = z.output<typeof seedSchema>;
export type DbtProject = z.output<typeof projectSchema>;

const STRING = /'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"/gs;

/** The values of the string literals in a Jinja expression. */
export function jinjaStrings(expression: string): string[] {
  return [...expression.matchAll(STRING)].map(([, single, double]) =>
    (single ?? double!).replace(/\\u([\da-f]{4})|\\(.)/gis, (_, code?: string, char?: string) =>
      code ? String.fromCharCode(parseInt(code, 16)) : ({ n: "\n", t: "\t", r: "\r" }[char!] ?? char!),
    ),
  );
}

/** What dbt renders a text to. Undefined when that takes more Jinja than one string literal. */
export function rendered(given: string): string | undefined {
  if (!/\{[{%#]/.test(given)) return given;
  const isLiteral = /^\{\{\s*(_|adapter\.quote\(_\))\s*\}\}$/.test(given.replace(STRING, "_"));
  return isLiteral ? jinjaStrings(given)[0] : undefined;
}

import * as z from "zod";
import type { Mistake } from "../contract/declarations.js";
import { quoted } from "../findings/words.js";
import { didYouMean, isRecord, type OptionPath } from "./mistakes.js";
import { configSchema, datasetSchema, defaultsSchema, overrideSchema, setSchema } from "./schema.js";

const LONGEST_SHOWN = 60;

const EXPECTED: Record<string, string> = {
  string: "a string",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "an object",
  record: "an object",
};

/** Options that are easily put one level too high or too low: where one was found, where it belongs, and the advice. */
const MISPLACED: [found: z.ZodObject, home: z.ZodObject, advice: string][] = [
  [configSchema, defaultsSchema, "it belongs in a dataset, or in defaults"],
  [configSchema, datasetSchema, "it belongs in a dataset"],
  [defaultsSchema, datasetSchema, "it belongs in a dataset"],
  [datasetSchema, configSchema, "it belongs at the top of the config"],
  [datasetSchema, setSchema, "it belongs in the set of an override"],
  [overrideSchema, setSchema, "it belongs inside set: { … }"],
  [setSchema, overrideSchema, "it belongs beside set, not inside it"],
];

function schemaAt(schema: unknown, path: OptionPath): unknown {
  if (schema instanceof z.ZodOptional) return schemaAt(schema.unwrap(), path);
  if (schema instanceof z.ZodUnion)
    return schemaAt(
      schema.options.find((each) => each instanceof z.ZodObject),
      path,
    );
  const [key, ...rest] = path;
  if (key === undefined) return schema;
  if (schema instanceof z.ZodObject) return schemaAt(schema.shape[String(key)], rest);
  if (schema instanceof z.ZodRecord) return schemaAt(schema.valueType, rest);
  return schema instanceof z.ZodArray ? schemaAt(schema.element, rest) : undefined;
}

function unknownOption(key: string, parent: OptionPath): string {
  const schema = schemaAt(configSchema, parent);
  const advice = MISPLACED.find(([found, home]): boolean => found === schema && Object.hasOwn(home.shape, key))?.[2];
  if (advice) return `unknown option here: ${advice}`;
  const known = schema instanceof z.ZodObject ? Object.keys(schema.shape) : [];
  return `unknown option${didYouMean(key, known) ?? `; expected one of ${known.join(", ")}`}`;
}

function describe(value: unknown): string {
  if (typeof value === "string") {
    return quoted(value.length > LONGEST_SHOWN ? `${value.slice(0, LONGEST_SHOWN)}…` : value);
  }
  if (Array.isArray(value)) return value.length === 0 ? "an empty list" : "a list";
  if (value instanceof RegExp) return "a RegExp (write it as a string)";
  if (value instanceof Date) return "a Date (write it as a string)";
  if (typeof value === "bigint") return "a bigint (write it as a string)";
  if (typeof value === "function") return "a function";
  return isRecord(value) ? "an object" : String(value);
}

function expectation(issue: z.core.$ZodIssue): string {
  switch (issue.code) {
    case "invalid_type":
      return EXPECTED[issue.expected] ?? issue.expected;
    case "invalid_value":
      return `one of ${issue.values.map(describe).join(", ")}`;
    case "too_small":
      if (issue.origin === "array") return "at least one entry";
      return issue.origin === "string" ? "at least one character" : `${issue.minimum} or more`;
    case "too_big":
      return `${issue.maximum} or less`;
    default:
      // Unions and refinements have their message in the schema.
      return issue.message;
  }
}

function wrongValue(issue: z.core.$ZodIssue): string {
  const { input } = issue;
  const expected = `expected ${expectation(issue)}`;
  if (input === undefined) return `missing; ${expected}`;
  if (issue.code === "custom") return expected;
  const misspelt = issue.code === "invalid_value" && typeof input === "string";
  // YAML reads an unquoted NULL or -999 as something other than text.
  const unquoted = issue.path.at(-2) === "nullTokens" && (input === null || typeof input === "number");
  const advice = misspelt ? didYouMean(input, issue.values.map(String)) : unquoted ? ". Put it in quotes." : "";
  return `${expected}, not ${describe(input)}${advice ?? ""}`;
}

/** An object where a switch or an object may stand has its mistakes inside it. */
function innerIssues(issue: z.core.$ZodIssue): z.core.$ZodIssue[] {
  if (issue.code !== "invalid_union" || !isRecord(issue.input)) return [issue];
  const inner = issue.errors.flat().filter(({ code, path }) => path.length > 0 || code === "unrecognized_keys");
  return inner.length > 0 ? inner.map((each) => ({ ...each, path: [...issue.path, ...each.path] })) : [issue];
}

/** Unknown and missing options, and values of the wrong kind. */
export function structureMistakes(config: unknown): Mistake[] {
  const issues = configSchema.safeParse(config, { reportInput: true, jitless: true }).error?.issues ?? [];
  return issues.flatMap(innerIssues).flatMap((issue): Mistake[] => {
    const path = issue.path as OptionPath;
    if (issue.code !== "unrecognized_keys") return [{ path, message: wrongValue(issue) }];
    return issue.keys.map((key) => ({ path: [...path, key], message: unknownOption(key, path) }));
  });
}

/** The options that are present and well formed, so that one mistake does not hide the next. */
export function validOptions<Schema extends z.ZodObject>(schema: Schema, value: unknown): Partial<z.output<Schema>> {
  const valid: Record<string, unknown> = {};
  for (const [key, option] of Object.entries(schema.shape)) {
    if (!isRecord(value) || value[key] === undefined) continue;
    const parsed = z.safeParse(option, value[key], { jitless: true });
    if (parsed.success) valid[key] = parsed.data;
  }
  return valid as Partial<z.output<Schema>>;
}

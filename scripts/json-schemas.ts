// Usage: node --import tsx scripts/json-schemas.ts
// Writes json-schema/ from the zod schemas. A test keeps the files equal to what this would write.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import * as z from "zod";
import { configSchema } from "../src/config/schema.js";
import { contractSchema } from "../src/rules/stored.js";
import { impliedTerms } from "../src/contract/text.js";

const SOURCE = new URL("../src/", import.meta.url);

/** The text of a contract leaves out the terms of a dialect when its files are not delimited. */
const REQUIRED_IN_SOURCE = {
  required: ["path"],
  if: { properties: { format: true }, required: ["format"] },
  else: { required: Object.keys(impliedTerms({ format: "parquet" })) },
};

/** Each object of options in the source, such as `const options = {…}`, as the doc comment of each of its keys. */
function documentedShapes(): Map<string, string>[] {
  return readdirSync(SOURCE, { recursive: true, encoding: "utf8" })
    .filter((file) => /^(config|rules|input)\b.*\.ts$/.test(file))
    .flatMap((file) => [
      ...readFileSync(new URL(file, SOURCE), "utf8").matchAll(
        /^(?:export )?const (?:\w+(?:Shape|Options?)|options) = \{$([^]*?)^\};/gm,
      ),
    ])
    .map(([, body]) => [...body!.matchAll(/\/\*\*([^]*?)\*\/\s*([\w$]+):/g)])
    .map((keys) => new Map(keys.map(([, comment, key]) => [key!, comment!.replace(/\n\s*\*/g, "").trim()])));
}

/** Gives an object's properties the doc comments that a TypeScript config shows, so that YAML and JSON show them too. */
function describe(properties: Record<string, { description?: string }>, shapes: Map<string, string>[]): void {
  const inside = shapes.filter((shape) => [...shape.keys()].every((key) => key in properties));
  for (const [key, comment] of inside.flatMap((shape) => [...shape])) properties[key]!.description = comment;
}

export function jsonSchemas(): Record<string, string> {
  const text = (title: string, schema: z.ZodType, shapes: Map<string, string>[] = []): string => {
    const json = z.toJSONSchema(schema, {
      io: "input",
      override: ({ jsonSchema }) => {
        const { properties } = jsonSchema;
        if (properties?.has_header) Object.assign(jsonSchema, REQUIRED_IN_SOURCE);
        if (properties) describe(properties as Parameters<typeof describe>[0], shapes);
      },
    });
    return `${JSON.stringify({ $schema: json.$schema, title, ...json }, null, 2)}\n`;
  };
  return {
    "config.json": text("flat-contracts config", configSchema, documentedShapes()),
    "contract.json": text("flat-contracts contract, formats 1 and 2", contractSchema),
  };
}

if (process.argv[1]?.endsWith("json-schemas.ts")) {
  for (const [file, text] of Object.entries(jsonSchemas()))
    writeFileSync(new URL(`../json-schema/${file}`, import.meta.url), text);
}

// Usage: node --import tsx scripts/json-schemas.ts
// Writes json-schema/ from the zod schemas. A test keeps the files equal to what this would write.
import { readFileSync, writeFileSync } from "node:fs";
import * as z from "zod";
import * as config from "../src/config/schema.js";
import { contractSchema } from "../src/contract/schema.js";

/** The doc comments that editors show in a TypeScript config, so that they show in YAML and JSON too. */
function descriptions(): Map<unknown, string> {
  const source = readFileSync(new URL("../src/config/schema.ts", import.meta.url), "utf8");
  const found = new Map<unknown, string>();
  for (const [, name, body] of source.matchAll(/^const (\w+)Shape = \{$([^]*?)^\};/gm)) {
    const { shape } = (Reflect.get(config, `${name}Schema`) ?? { shape: {} }) as z.ZodObject;
    for (const [, comment, key] of body!.matchAll(/\/\*\*([^]*?)\*\/\s*(\w+):/g))
      found.set(shape[key!], comment!.replace(/\n\s*\*/g, "").trim());
  }
  return found;
}

export function jsonSchemas(): Record<string, string> {
  const described = descriptions();
  const text = (title: string, schema: z.ZodType): string => {
    const json = z.toJSONSchema(schema, {
      io: "input",
      override: ({ zodSchema, jsonSchema }) => {
        if (described.has(zodSchema)) jsonSchema.description = described.get(zodSchema);
      },
    });
    return `${JSON.stringify({ $schema: json.$schema, title, ...json }, null, 2)}\n`;
  };
  return {
    "config.json": text("flat-contracts config", config.configSchema),
    "contract.json": text("flat-contracts contract, format 1", contractSchema),
  };
}

if (process.argv[1]?.endsWith("json-schemas.ts")) {
  for (const [file, text] of Object.entries(jsonSchemas()))
    writeFileSync(new URL(`../json-schema/${file}`, import.meta.url), text);
}

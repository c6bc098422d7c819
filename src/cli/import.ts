import type { Command } from "commander";
import { configText } from "../report/config.js";
import { jsonText } from "../report/escape.js";
import type { Context } from "./context.js";
import { formatFlag, withExamples } from "./flags.js";

export function addImport(program: Command, context: Context): void {
  withExamples(
    program.command("import"),
    "flat import datapackage.json > flat.config.ts",
    "flat import trees.csv-metadata.json --format json",
    "flat import seeds/properties.yml",
  )
    .description("print a config that declares what another schema does")
    .argument(
      "<file>",
      "CSVW metadata, a Table Schema, a datapackage.json, the YAML of dbt seeds or a schema of Perl's Flat::Schema",
    )
    .addOption(formatFlag(["ts", "json"], "the config's language"))
    .action(async (file: string, { format }: { format: "ts" | "json" }) => {
      const { importConfig } = await import("../commands/import.js");
      const { config, notes } = await importConfig(context.cwd, file);
      context.print(format === "json" ? jsonText(config) : configText(config));
      if (notes.length > 0) context.log("What did not carry over, or needs a look:");
      for (const note of notes) context.log(`  ${note}`);
    });
}

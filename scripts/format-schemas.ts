// Usage: node --import tsx scripts/format-schemas.ts FOLDER
// The folder has the published JSON Schemas: odcs-3.1.0.json and tableschema-2.0.json.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv, type ValidateFunction } from "ajv";
import { Ajv2019 } from "ajv/dist/2019.js";
import addFormats from "ajv-formats";
import { parse } from "yaml";
import { awkwardProject, checksProject, examplesProject } from "../test/support/export-data.js";
import { termsProject } from "../test/support/typed-rows.js";

interface Target {
  format: string;
  validate: ValidateFunction;
  /** Makes a document that the schema must refuse, to show that it is checking. */
  spoil(text: string): string;
}

function targetsIn(folder: string): Target[] {
  const [odcs, table] = ["odcs-3.1.0.json", "tableschema-2.0.json"].map((file) =>
    JSON.parse(readFileSync(join(folder, file), "utf8")),
  );
  // The published schema makes this an array, against the text of the standard.
  table.properties.fieldsMatch = { type: "string", enum: table.properties.fieldsMatch.item.enum };
  const options = { strict: false, logger: false } as const;
  return [
    {
      format: "odcs",
      validate: addFormats.default(new Ajv2019(options)).compile(odcs),
      spoil: (text) => text.replace(/logicalType: (?!object)\w+/, "logicalType: word"),
    },
    {
      format: "table-schema",
      validate: addFormats.default(new Ajv(options)).compile(table),
      spoil: (text) => text.replace(/"type": "\w+"/, '"type": "word"'),
    },
  ];
}

async function allPass(folder: string): Promise<boolean> {
  const projects = [
    { box: examplesProject(), datasets: ["customers", "orders", "products"] },
    { box: await awkwardProject(), datasets: ["awkward"] },
    { box: await checksProject(), datasets: ["sales"] },
    { box: await termsProject(), datasets: ["terms", "bare", "parts"] },
  ];
  let passed = true;
  for (const { format, validate, spoil } of targetsIn(folder)) {
    const problemWith = (text: string): string | undefined => {
      if (!validate(parse(text))) return JSON.stringify(validate.errors, null, 2);
      return validate(parse(spoil(text))) ? "a spoilt copy passes too" : undefined;
    };
    for (const { box, datasets } of projects) {
      for (const dataset of datasets) {
        const { code, stdout, stderr } = await box.flat(["export", dataset, "--to", format]);
        const problem = code === 0 ? problemWith(stdout) : stderr;
        console.log(`${dataset} as ${format}: ${problem ?? "valid"}`);
        passed &&= problem === undefined;
      }
    }
  }
  return passed;
}

const folder: string | undefined = process.argv[2];
if (folder === undefined) {
  console.error("Usage: format-schemas.ts FOLDER");
  process.exitCode = 2;
} else process.exitCode = (await allPass(folder)) ? 0 : 1;

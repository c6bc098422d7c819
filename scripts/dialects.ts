// Usage: node --import tsx scripts/dialects.ts LABELLED_FOLDER [CSV_SPECTRUM_FOLDER]
// The first folder has a labels.json of { file, delimiter }. The second defaults to csv-spectrum beside it.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { FileError } from "../src/findings/errors.js";
import { fileInput } from "../src/input/input.js";
import { openTable } from "../src/input/csv/table.js";

/** 53 of 55 files. */
const BAR = 0.96;

interface Read {
  delimiter: string;
  objects: Record<string, string | undefined>[];
}

/** Reads to the end with no options, so that a refusal anywhere counts as a miss. */
async function read(path: string): Promise<Read | FileError> {
  try {
    const table = await openTable(fileInput(path), { options: {} });
    const objects: Read["objects"] = [];
    for await (const batch of table.rows()) {
      for (const { cells } of batch)
        objects.push(Object.fromEntries((table.header ?? []).map((name, at) => [name, cells[at]])));
    }
    return { delimiter: table.dialect.delimiter, objects };
  } catch (error) {
    if (error instanceof FileError) return error;
    throw error;
  }
}

function readJson(path: string): unknown {
  return JSON.parse(readFileSync(path, "utf8"));
}

async function delimitersPass(folder: string): Promise<boolean> {
  const labels = readJson(join(folder, "labels.json")) as { file: string; delimiter: string }[];
  let right = 0;
  for (const { file, delimiter } of labels) {
    const result = await read(join(folder, file));
    if (result instanceof FileError) console.log(`  refused: ${result.message}`);
    else if (result.delimiter === delimiter) right++;
    else console.log(`  ${file}: ${JSON.stringify(result.delimiter)}, labelled ${JSON.stringify(delimiter)}`);
  }
  console.log(`Delimiters: ${right} of ${labels.length} right`);
  return right / labels.length >= BAR;
}

async function spectrumPasses(folder: string): Promise<boolean> {
  const files = readdirSync(join(folder, "csvs"));
  let right = 0;
  for (const file of files) {
    const result = await read(join(folder, "csvs", file));
    const expected = readJson(join(folder, "json", `${basename(file, ".csv")}.json`));
    if (!(result instanceof FileError) && isDeepStrictEqual(result.objects, expected)) right++;
    else console.log(`  ${file} does not parse to its JSON`);
  }
  console.log(`csv-spectrum: ${right} of ${files.length} right`);
  return files.length > 0 && right === files.length;
}

const [labelled, spectrum]: (string | undefined)[] = process.argv.slice(2);
if (labelled === undefined) {
  console.error("Usage: dialects.ts LABELLED_FOLDER [CSV_SPECTRUM_FOLDER]");
  process.exitCode = 2;
} else {
  const passes = [
    await delimitersPass(labelled),
    await spectrumPasses(spectrum ?? join(labelled, "..", "csv-spectrum")),
  ];
  process.exitCode = passes.every(Boolean) ? 0 : 1;
}

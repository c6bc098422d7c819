import { Option, type Command } from "commander";
import type { Conversion, ConvertSettings } from "../commands/convert/convert.js";
import { SQL_FORMATS } from "../convert/export/target.js";
import { UsageError } from "../findings/errors.js";
import { withoutCells } from "../findings/finding.js";
import { visible } from "../findings/visible.js";
import { digits, plural } from "../findings/words.js";
import type { Context } from "./context.js";
import { examplesFlag, withExamples, withLimitFlags } from "./flags.js";
import { logErrors, redactFlag } from "./output.js";

interface Flags extends Omit<ConvertSettings, "cwd" | "paths" | "stdin" | "send"> {
  dataset?: string;
  schema?: string;
  redact?: boolean;
}

/** A pipe or a file gets the data as it is. On a terminal, control characters are spelt out. */
async function send({ stdout }: Context, data: string): Promise<boolean> {
  const text = stdout.isTTY ? data.replace(/\r(?!\n)|[^\r\n -~]+/g, visible) : data;
  if (stdout.send) return stdout.send(text);
  stdout.write(text);
  return true;
}

function logRejects(context: Context, { written, rejected, firstRejects }: Conversion, { rejects }: Flags): void {
  context.log(`flat: rejected ${digits(rejected)} of ${plural(written + rejected, "row")}`);
  for (const { file, line, reasons } of firstRejects) {
    const why = reasons.map(({ column, message }) => (column === undefined ? message : `${column}: ${message}`));
    context.log(`  ${file}:${line}  ${why.join("; ")}`);
  }
  context.log(
    rejects === undefined ? "Add --rejects FILE to keep them, with their reasons." : `They are in ${rejects}.`,
  );
  context.fail();
}

/** Resolves to whether nothing but single rows failed. */
async function convert(paths: string[], flags: Flags, context: Context): Promise<boolean> {
  const [{ convertFiles }, { contractInFile, withDatasetContract }] = await Promise.all([
    import("../commands/convert/convert.js"),
    import("../commands/contract-in-use.js"),
  ]);
  const { cwd, stdin } = context;
  const settings: ConvertSettings = { ...flags, paths, cwd, stdin, send: (text) => send(context, text) };
  const project = flags.dataset === undefined ? undefined : await context.project();
  const result = project
    ? await withDatasetContract(project, flags.dataset!, settings, (inUse) => convertFiles(inUse, settings))
    : await convertFiles(contractInFile("convert", flags.schema, cwd), settings);
  const findings = flags.redact || project?.redact ? result.findings.map(withoutCells) : result.findings;
  const errors = findings.filter(({ level }) => level === "error");
  for (const { level, message } of findings) if (level !== "error") context.log(`${level}: ${message}`);
  if (result.rejected > 0) logRejects(context, result, flags);
  logErrors(context, errors);
  if (errors.length > 0 && result.written > 0 && !flags.for)
    context.log(`${plural(result.written, "row was", "rows were")} printed before this was found.`);
  if (result.seemsConverted) context.log("If this is the output of convert, add --converted to read it.");
  return errors.length === 0;
}

async function run(paths: string[], flags: Flags, context: Context): Promise<void> {
  if (flags.to === "jsonl" && (flags.for || flags.escapeFormulas))
    throw new UsageError(`${flags.for ? "--for" : "--escape-formulas"} is for CSV.`, "Leave it out, or --to jsonl.");
  let isWhole = false;
  try {
    isWhole = await convert(paths, flags, context);
  } finally {
    if (flags.for && !isWhole) await send(context, (await import("../convert/export/sql/load-cells.js")).CANCEL_LOAD);
  }
}

export function addConvert(program: Command, context: Context): void {
  const examples = [
    "flat convert incoming.csv --dataset orders --rejects rejects.jsonl > clean.csv",
    "cat incoming.xlsx | flat convert - --schema schemas/orders.schema.yaml --to jsonl",
  ];
  const command = withExamples(program.command("convert"), ...examples)
    .description("print a file's valid rows as plain CSV or JSON Lines")
    .argument("<files...>", "data files; - is stdin")
    .option("--dataset <name>", "use this dataset's contract, and check its foreign keys")
    .addOption(new Option("--schema <file>", "use this contract file; needs no config").conflicts("dataset"))
    .addOption(new Option("--to <format>", "what to print").choices(["csv", "jsonl"]).default("csv"))
    .option("--rejects <file>", "write each row that is left out there, as JSON Lines")
    .option("--escape-formulas", "put ' before text that a spreadsheet would take for a formula")
    .addOption(
      new Option("--for <database>", "print what the load command in that SQL export reads")
        .choices(SQL_FORMATS)
        .conflicts("escapeFormulas"),
    )
    .option("--converted", "the files are convert's own output for this contract")
    .addOption(examplesFlag())
    .addOption(redactFlag());
  withLimitFlags(command).action((paths: string[], flags: Flags) => run(paths, flags, context));
}

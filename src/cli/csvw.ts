import { Option, type Command } from "commander";
import type { Loader } from "../csvw/model.js";
import type { Processing } from "../csvw/process.js";
import type { Finding, Level } from "../findings/finding.js";
import { visible } from "../report/escape.js";
import type { Context } from "./context.js";
import { examplesFlag, failOnFlag, formatFlag, withExamples } from "./flags.js";
import { logExamples, printReport, withReportFlags, type ReportFlags } from "./output.js";

interface Flags extends ReportFlags {
  metadata?: string;
  allowRemote?: boolean;
  minimal?: boolean;
  failOn?: Level;
  maxExamples?: number;
}

/** Output is buffered up to this size, so that an early error leaves nothing on stdout. */
const BUFFER_CHARACTERS = 32 * 1024;

async function resolveInputs(
  given: string,
  { metadata, allowRemote }: Flags,
  { cwd }: Context,
): Promise<{ input: string; metadata?: string; loader: Loader }> {
  const { createLoader, urlOf } = await import("../csvw/loader.js");
  const urls = [given, ...(metadata === undefined ? [] : [metadata])].map((each) => urlOf(each, cwd));
  return { input: urls[0]!, metadata: urls[1], loader: createLoader({ cwd, allowRemote, urls }) };
}

/** Escapes control characters and CI commands as `\uXXXX`, which is valid in both JSON and Turtle. */
function escapeForTerminal(text: string): string {
  return text.replace(/[^\n -~]+/g, visible).replace(/#(?=(vso)?\[)/g, "\\u0023");
}

/** Prints no faster than stdout is read, and stops when the pipe is closed. */
async function printStream({ stdout }: Context, pieces: AsyncIterable<string>): Promise<void> {
  const print = async (text: string): Promise<boolean> => {
    if (stdout.send) return stdout.send(escapeForTerminal(text));
    stdout.write(escapeForTerminal(text));
    return true;
  };
  let buffered = "";
  for await (const piece of pieces) {
    buffered += piece;
    if (buffered.length < BUFFER_CHARACTERS) continue;
    if (!(await print(buffered))) return;
    buffered = "";
  }
  await print(buffered);
}

function logFinding(context: Context, finding: Finding): void {
  context.log(`flat: ${finding.level}: ${finding.message}`);
  logExamples(context, finding);
  if (finding.level === "error") context.fail();
}

async function convert(
  given: string,
  flags: Flags,
  context: Context,
  converter: (processing: Processing) => AsyncIterable<string>,
): Promise<void> {
  const { discover } = await import("../csvw/discover.js");
  const places = await resolveInputs(given, flags, context);
  const tell = (finding: Finding): void => logFinding(context, finding);
  const group = await discover({ ...places, tell });
  await printStream(context, converter({ group, loader: places.loader, tell }));
}

function subcommand(parent: Command, name: string, description: string, ...examples: string[]): Command {
  return withExamples(parent.command(name), ...examples.map((rest) => `flat csvw ${name} ${rest}`))
    .description(description)
    .argument("<input>", "a metadata file or a tabular file, as a path or a URL")
    .option("--metadata <file>", "use this metadata, and look for no other")
    .option("--allow-remote", "fetch from origins that the command line does not name");
}

export function addCsvw(program: Command, context: Context): void {
  const csvw = withExamples(program.command("csvw"), "flat csvw validate trees.csv-metadata.json").description(
    "validate and convert files that have W3C CSV on the Web metadata",
  );
  const minimal = (): Option => new Option("--minimal", "only what the cells say, with no tables, rows or notes");

  const examples = ["trees.csv", "trees.csv --metadata trees.json --format json"];
  withReportFlags(subcommand(csvw, "validate", "check tables against their metadata", ...examples))
    .addOption(failOnFlag())
    .addOption(examplesFlag())
    .action(async (input: string, flags: Flags) => {
      const { validateCsvw } = await import("../csvw/validate.js");
      const report = await validateCsvw({ ...flags, ...(await resolveInputs(input, flags, context)) });
      await printReport(context, report, flags, { command: "validate" });
    });

  subcommand(csvw, "json", "print tables as JSON", "trees.csv --minimal > trees.json")
    .addOption(minimal())
    .action(async (input: string, flags: Flags) => {
      const { toJson } = await import("../csvw/json/convert.js");
      await convert(input, flags, context, (processing) => toJson(processing, flags.minimal === true));
    });

  subcommand(csvw, "rdf", "print tables as RDF", "trees.csv-metadata.json --format ntriples > trees.nt")
    .addOption(minimal())
    .addOption(formatFlag(["turtle", "ntriples", "n-triples", "nt"], "the syntax"))
    .action(async (input: string, flags: Flags) => {
      const { toRdf } = await import("../csvw/rdf/convert.js");
      const format = flags.format === "turtle" ? "turtle" : "ntriples";
      await convert(input, flags, context, (processing) => toRdf(processing, flags.minimal === true, format));
    });
}

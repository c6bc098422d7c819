import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, normalize, resolve } from "node:path";
import { InvalidArgumentError, Option, type Command } from "commander";
import { UsageError } from "../findings/errors.js";
import { explainFileErrors } from "../findings/file-errors.js";
import type { Finding, Report } from "../findings/finding.js";
import { redacted } from "../report/redact.js";
import { jsonText } from "../report/escape.js";
import type { View } from "../report/view.js";
import type { Context } from "./context.js";
import { formatFlag } from "./flags.js";
import { viewOf, type ViewOptions } from "./view.js";
import { placeOf } from "../report/view.js";

type Reporter = (
  report: Report,
  view: View,
  text: { color: boolean; afterword?: string[]; verbose?: boolean },
) => Promise<string>;

const REPORTERS: Record<string, Reporter> = {
  text: async (report, { command, verdict }, text) =>
    (await import("../report/text.js")).textReport(report, { ...text, command, verdict }),
  json: (report) => Promise.resolve(jsonText(report)),
  markdown: async (report, view) => (await import("../report/markdown.js")).markdownReport(report, view),
  github: async (report, view) => (await import("../report/github.js")).githubReport(report, view),
  sarif: async (report, view) => (await import("../report/sarif.js")).sarifReport(report, view),
  junit: async (report, view) => (await import("../report/junit.js")).junitReport(report, view),
};

export const REPORT_FORMATS: readonly string[] = Object.keys(REPORTERS);

interface ReportFile {
  format: string;
  file: string;
}

export interface ReportFlags extends Pick<ViewOptions, "failOn" | "exitCode"> {
  format: string;
  report?: ReportFile[];
  redact?: boolean;
  verbose?: boolean;
}

interface ReportOptions extends Omit<ViewOptions, "failOn" | "exitCode"> {
  /** Lines between the findings and the verdict, in text. */
  afterword?: string[];
  /** Replaces the usual text. */
  screen?: (report: Report) => string;
}

/** The names of data, contracts and configs, which `--report` must not overwrite. */
const PROTECTED_NAME = /\.(csv|tsv|psv|gz|ya?ml|schema\.json)$|(^|[\\/])(flat\.config\.\w+|package\.json)$/i;

function parseReportFlag(text: string, earlier: ReportFile[] = []): ReportFile[] {
  const [, format = "", file = ""] = /^([^=]*)=(.+)$/s.exec(text) ?? [];
  if (!REPORT_FORMATS.includes(format))
    throw new InvalidArgumentError(`Expected FORMAT=FILE, where FORMAT is one of ${REPORT_FORMATS.join(", ")}.`);
  if (file === "-") throw new InvalidArgumentError(`To print it, use --format ${format}.`);
  if (PROTECTED_NAME.test(file))
    throw new InvalidArgumentError("That is the name of data, a contract or a config. Choose another file.");
  if (earlier.some((each) => normalize(each.file) === normalize(file)))
    throw new InvalidArgumentError("Another report goes to that file. Give each its own.");
  return [...earlier, { format, file }];
}

export function redactFlag(): Option {
  return new Option("--redact", "keep cell values out of every report");
}

export function withReportFlags(command: Command): Command {
  return command
    .addOption(formatFlag(REPORT_FORMATS))
    .option("--report <format=file>", "also write a report to a file; repeatable", parseReportFlag)
    .addOption(redactFlag());
}

function writeReport(cwd: string, file: string, text: string, inputs: string[]): void {
  const path = resolve(cwd, file);
  if (inputs.includes(path))
    throw new UsageError(`--report would overwrite ${file}, which this run read.`, "Choose another file.");
  explainFileErrors(`write the report ${file}`, "Give --report a file that you may write.", () => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  });
}

/** Prints a report, writes the `--report` files, and sets the exit code. */
export async function printReport(
  context: Context,
  given: Report,
  flags: ReportFlags,
  options: ReportOptions,
): Promise<{ report: Report; view: View }> {
  const { project, afterword, screen } = options;
  const { format, report: files = [], failOn, exitCode, verbose } = flags;
  const report = flags.redact || project?.redact ? redacted(given) : given;
  // Loaded on demand, since it brings in the contract parser.
  const lines = report.findings.length > 0 ? await import("./contract-lines.js") : undefined;
  const view = viewOf(context.cwd, report, { ...options, failOn, exitCode }, lines?.contractLines);

  if (screen && format === "text") context.print(screen(report));
  else context.print(await REPORTERS[format]!(report, view, { color: context.color, afterword, verbose }));
  if (!report.ok) context.fail();
  for (const { format: each, file } of files) {
    const inputs = report.datasets
      .flatMap(({ path, contract }) => [...path.split(", "), ...(contract ? [contract] : [])])
      .flatMap((input) => [resolve(context.cwd, input), resolve(project?.root ?? context.cwd, input)]);
    const text = await REPORTERS[each]!(report, view, { color: false, afterword, verbose });
    writeReport(context.cwd, file, text, [...inputs, project?.configPath ?? ""]);
  }
  return { report, view };
}

export function logExamples(context: Context, { count, locations = [] }: Finding): void {
  for (const place of count === undefined ? [] : locations)
    context.log(`  ${place.line === undefined ? placeOf(place) : `${place.file}, line ${place.line}`}`);
}

/** Prints errors to stderr, for a command whose result is not a report. */
export function logErrors(context: Context, errors: readonly Finding[]): void {
  for (const error of errors) {
    context.log(`flat: ${error.message}`);
    logExamples(context, error);
    if (error.hint) context.log(error.hint);
    context.fail();
  }
}

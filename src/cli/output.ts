import type { Finding, Report } from "../findings/finding.js";
import { jsonText } from "../report/safe.js";
import type { TextOptions } from "../report/text.js";
import type { Context } from "./context.js";

export const REPORT_FORMATS: readonly string[] = ["text", "json"];

/** Prints a report, and makes its verdict the exit code. */
export async function printReport(
  context: Context,
  report: Report,
  format: string,
  options: Omit<TextOptions, "color">,
): Promise<void> {
  if (format === "json") context.print(jsonText(report));
  else context.print((await import("../report/text.js")).textReport(report, { ...options, color: context.color }));
  if (!report.ok) context.fail();
}

/** For a command whose result is not a report: its faults go to stderr. */
export function logFaults(context: Context, faults: readonly Finding[]): void {
  for (const { message, hint, count, locations = [] } of faults) {
    context.log(`flat: ${message}`);
    if (count !== undefined) for (const { file, line } of locations) context.log(`  ${file}, line ${line}`);
    if (hint) context.log(hint);
    context.fail();
  }
}

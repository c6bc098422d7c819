import { CELL_QUOTES, omitUndefined, type Finding, type Report } from "../findings/finding.js";

function redactedFinding(finding: Finding): Finding {
  const { message, detail, hint, locations, [CELL_QUOTES]: quotes = [] } = finding;
  const unquoted = (whole: string): string =>
    quotes.reduce((result, { text, redacted }) => result.split(text).join(redacted), whole);
  return omitUndefined({
    ...finding,
    message: unquoted(message),
    detail: detail && unquoted(detail),
    hint: hint && unquoted(hint),
    locations: locations?.map((location) => omitUndefined({ ...location, value: undefined })),
  });
}

/** The report without any cell's value. */
export function redacted(report: Report): Report {
  return { ...report, findings: report.findings.map(redactedFinding) };
}

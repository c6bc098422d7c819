import { omitUndefined, type Finding, type Report } from "../findings/finding.js";

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const TOKENS = String.raw`${QUOTED}(?:(?:, | and | or )${QUOTED})*(?: and [\d,]+ more)?`;

/** The sentences that quote well-known null tokens from the data: the only cells outside `locations`. */
const QUOTATIONS: [RegExp, string][] = [
  [new RegExp(`If ${TOKENS} means? missing`, "g"), "If these values mean missing"],
  [new RegExp(`${TOKENS} may mean missing`, "g"), "Some values may mean missing"],
  [new RegExp(String.raw`nullTokens: \[${TOKENS}\]`, "g"), "nullTokens: […]"],
];

function unquoted(text: string): string {
  return QUOTATIONS.reduce((result, [pattern, words]) => result.replace(pattern, words), text);
}

function redactedFinding(finding: Finding): Finding {
  const { message, detail, hint, locations } = finding;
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

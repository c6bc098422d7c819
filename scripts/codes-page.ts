// Usage: node --import tsx scripts/codes-page.ts > docs/codes.md
import { CODES, type CodeKind } from "../src/findings/codes.js";

const SECTIONS: Record<CodeKind, [string, string]> = {
  change: ["Changes", "A term differs. A change has an `id`, an `impact`, `from` and `to`."],
  violation: [
    "Violations",
    "The data breaks what the config declares or, in `validate`, any term. `generate` does not settle these.",
  ],
  setup: ["Set-up", "The config, the contracts and the files do not belong together."],
  evidence: ["Evidence", "Always info, and never drift."],
  issue: ["Issues", "Recorded in a contract's `issues`. They are evidence, so they never fail a check."],
};

export function codesPage(): string {
  const sections = Object.entries(SECTIONS).map(([kind, [title, lead]]) => {
    const rows = Object.entries(CODES).filter(([, entry]) => entry.kind === kind);
    const table = rows.map(([code, { meaning, remedy }]) => `| \`${code}\` | ${meaning} | ${remedy} |`);
    return [`## ${title}`, "", lead, "", "| Code | Meaning | To settle it |", "| --- | --- | --- |", ...table, ""].join(
      "\n",
    );
  });
  const lead = "`flat explain CODE` prints the same. This page is written by `scripts/codes-page.ts`.";
  return ["# Finding codes", "", lead, "", ...sections].join("\n");
}

if (process.argv[1]?.endsWith("codes-page.ts")) process.stdout.write(codesPage());

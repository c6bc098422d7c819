// Writes src/values/month-names.ts from this Node's Intl data. The names are frozen there, so that a file is read in
// the same way on every machine. Run Prettier on the result.
import { writeFileSync } from "node:fs";

// Croatian is left out: its `listopad` is October, where that of Polish and Czech is November.
const LOCALES = "en en-GB fr de de-AT es es-MX it pt nl sv da nb fi pl cs sk ro hu el ru uk".split(" ");
/** Forms that spreadsheets and databases write, and Intl lacks. */
const OTHERS: Record<number, string[]> = { 2: ["fév"], 3: ["mrz", "maerz"], 9: ["setiembre"] };

function namesOf(month: number): string[] {
  const date = Date.UTC(2000, month - 1, 15);
  // Some languages inflect the name when a day goes with it.
  const parts = LOCALES.flatMap((locale) =>
    (["short", "long"] as const).flatMap((width) =>
      ([undefined, "numeric"] as const).flatMap((day) =>
        new Intl.DateTimeFormat(locale, { month: width, day, timeZone: "UTC" }).formatToParts(date),
      ),
    ),
  );
  const written = parts.filter(({ type }) => type === "month").map(({ value }) => value.replace(/\.$/, ""));
  const names = [...written, ...(OTHERS[month] ?? [])].map((name) => name.toLowerCase());
  const unaccented = names.map((name) =>
    name
      .normalize("NFD")
      .replace(/(?<=[a-z])\p{M}/gu, "")
      .normalize(),
  );
  return [...new Set([...names, ...unaccented])].filter((name) => /^\p{L}{3,}$/u.test(name)).sort();
}

const months = Array.from({ length: 12 }, (_, at) => namesOf(at + 1));
const clashes = months.flat().filter((name, at, all) => all.indexOf(name) !== at);
if (clashes.length > 0) throw new Error(`These names stand for more than one month: ${clashes.join(", ")}`);

writeFileSync(
  new URL("../src/values/month-names.ts", import.meta.url),
  `// Written by scripts/month-names.ts from CLDR ${process.versions.cldr}. Do not edit.

/** From January on, the names of each month in the main European languages, in lower case with spaces between. */
export const MONTH_NAMES: readonly string[] = [
${months.map((names) => `  "${names.join(" ")}",\n`).join("")}];
`,
);

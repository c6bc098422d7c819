import { quoted } from "../../findings/words.js";
import type { Datatype, NumberFormat } from "../model.js";
import { familyOf } from "./builtin.js";
import { boundOf, BOUNDS, facetsOf, LENGTHS, type BoundFacet, type LengthFacet } from "./facets.js";
import { ecmaScript } from "./regexp.js";
import { readerOf, spaceOf, takesRegExp } from "./spaces.js";

export interface CheckedDatatype {
  /** Without its invalid format and bounds, which the Recommendation says to ignore. */
  datatype: Datatype;
  warnings: string[];
  errors: string[];
}

/** Pairs of which the first cannot exceed the second. */
const LENGTH_ORDER: [LengthFacet, LengthFacet][] = [
  ["minLength", "length"],
  ["length", "maxLength"],
  ["minLength", "maxLength"],
];
const BOUND_ORDER: [low: BoundFacet, high: BoundFacet, mayEqual: boolean][] = [
  ["minInclusive", "maxInclusive", true],
  ["minInclusive", "maxExclusive", false],
  ["minExclusive", "maxExclusive", true],
  ["minExclusive", "maxInclusive", false],
];

function checkNumberFormat(base: string, given: NumberFormat, warnings: string[]): NumberFormat | undefined {
  const format = { ...given };
  const ignore = (property: keyof NumberFormat, reason: string): void => {
    warnings.push(`the format's ${property} ${JSON.stringify(format[property])} ${reason}, and is ignored`);
    delete format[property];
  };
  for (const property of ["decimalChar", "groupChar", "pattern"] as const) {
    const value: unknown = format[property];
    if (value === undefined || (value === null && property === "groupChar")) delete format[property];
    else if (typeof value !== "string") ignore(property, "is not a string");
    else if (property !== "pattern" && /^$|\d/.test(value)) ignore(property, "cannot separate digits");
  }
  if (format.groupChar && format.groupChar === format.decimalChar) ignore("groupChar", "is also its decimalChar");
  if (!readerOf({ base, format })) ignore("pattern", `is not a number pattern such as "#,##0.00"`);
  return Object.keys(format).length > 0 ? format : undefined;
}

function formatProblem(datatype: Datatype): string | undefined {
  const { base, format } = datatype;
  if (typeof format !== "string") return `is not a string, as that of a ${base} must be`;
  if (takesRegExp(base)) return ecmaScript(format) ? undefined : "is not a regular expression";
  if (readerOf(datatype)) return undefined;
  if (familyOf(base) === "number") return `is not a number pattern such as "#,##0.00"`;
  return base === "boolean" ? `is not a true and a false value such as "Y|N"` : `is not a pattern for a ${base}`;
}

function checkFormat({ datatype, warnings }: CheckedDatatype): void {
  const { base, format } = datatype;
  if (format === undefined) return;
  if (familyOf(base) === "number" && typeof format === "object" && format !== null && !Array.isArray(format)) {
    datatype.format = checkNumberFormat(base, format, warnings);
  } else {
    const problem = formatProblem(datatype);
    if (problem) warnings.push(`the format ${JSON.stringify(format)} ${problem}, and is ignored`);
    if (problem) datatype.format = undefined;
  }
  if (datatype.format === undefined) delete datatype.format;
}

function checkLengths({ datatype, errors }: CheckedDatatype): void {
  if (!["string", "binary"].includes(familyOf(datatype.base))) {
    for (const facet of facetsOf(datatype, LENGTHS))
      errors.push(`${facet} applies to strings and binary values, not to ${datatype.base}`);
  }
  for (const [low, high] of LENGTH_ORDER) {
    if ((datatype[low] ?? 0) > (datatype[high] ?? Infinity))
      errors.push(`${low} (${datatype[low]}) is greater than ${high} (${datatype[high]})`);
  }
}

function checkBounds({ datatype, warnings, errors }: CheckedDatatype): void {
  const { compareWith } = spaceOf(datatype.base);
  const bounds: Partial<Record<BoundFacet, string>> = {};
  for (const facet of facetsOf(datatype, BOUNDS)) {
    if (!compareWith) {
      errors.push(`${facet} applies to numbers, dates, times and durations, not to ${datatype.base}`);
      continue;
    }
    bounds[facet] = boundOf(datatype, facet);
    if (bounds[facet] !== undefined) continue;
    const aside = datatype.format === undefined ? "" : " (the format does not apply to bounds)";
    const given = quoted(String(datatype[facet]));
    warnings.push(`${facet} ${given} is not a valid ${datatype.base}${aside}, and is ignored`);
    delete datatype[facet];
  }
  for (const end of ["min", "max"] as const) {
    if (bounds[`${end}Inclusive`] && bounds[`${end}Exclusive`])
      errors.push(`${end}Inclusive and ${end}Exclusive cannot both be given`);
  }
  for (const [low, high, mayEqual] of BOUND_ORDER) {
    const order = bounds[low] && bounds[high] ? compareWith!(bounds[low])(bounds[high]) : NaN;
    if (order < 0 || (order === 0 && !mayEqual))
      errors.push(`no value lies between ${low} (${bounds[low]}) and ${high} (${bounds[high]})`);
  }
}

/** Checks a datatype's format and facets. Each message is a clause, and the caller adds the location. */
export function checkDatatype(datatype: Datatype): CheckedDatatype {
  const checked: CheckedDatatype = { datatype: { ...datatype }, warnings: [], errors: [] };
  checkFormat(checked);
  checkLengths(checked);
  checkBounds(checked);
  return checked;
}

/* The properties that pass from a group to its tables, schemas and columns, the datatype among them. */
import { omitUndefined } from "../../findings/finding.js";
import { isBuiltin, isBuiltinUrl } from "../datatypes/builtin.js";
import { checkDatatype } from "../datatypes/check.js";
import { boundOf } from "../datatypes/facets.js";
import { spaceOf } from "../datatypes/spaces.js";
import type { Datatype, Inherited, NumberFormat } from "../model.js";
import { atomic, COUNT, describe, FILLED, FILLED_OR_NULL, FLAG, invalid, isText, oneOf, strings } from "./kinds.js";
import type { Kind, Kinds } from "./kinds.js";
import { A_LANGUAGE, isLanguage } from "./language.js";
import { isObject, shown, type Place } from "./place.js";

type Bound = string | number;

const A_DATATYPE = 'the name of a built-in datatype, such as "string", "integer", "decimal" or "date"';
const BOUND: Kind<Bound> = atomic("a number or a string", (value) => isText(value) || typeof value === "number");
const NUMBER_FORMAT: Kinds<NumberFormat> = { pattern: FILLED, decimalChar: FILLED, groupChar: FILLED };

const DATATYPE: Kinds<Omit<Datatype, "id"> & { minimum: Bound; maximum: Bound }> = {
  base: atomic(A_DATATYPE, (value) => isText(value) && isBuiltin(value), "string"),
  format: async (value, place) => {
    if (!isObject(value)) return isText(value) ? value : invalid(value, place, "a string, or for a number an object");
    const { id, common, ...format } = await describe("NumericFormat", NUMBER_FORMAT, value, place);
    return Object.keys(format).length > 0 ? format : invalid(value, place, "a pattern, decimalChar or groupChar");
  },
  length: COUNT,
  minLength: COUNT,
  maxLength: COUNT,
  minimum: BOUND,
  maximum: BOUND,
  minInclusive: BOUND,
  maxInclusive: BOUND,
  minExclusive: BOUND,
  maxExclusive: BOUND,
};

function sameBound(a: Bound, b: Bound, base: string = "string"): boolean {
  const [one, other] = [a, b].map((minInclusive) => boundOf({ base, minInclusive }, "minInclusive"));
  return a === b || (one !== undefined && other !== undefined && spaceOf(base).compareWith?.(one)(other) === 0);
}

async function readDatatype(value: unknown, place: Place): Promise<Datatype> {
  if (!isObject(value)) return { base: (await DATATYPE.base(value, place)) ?? "string" };
  const { common, minimum, maximum, ...written } = await describe("Datatype", DATATYPE, value, place);
  if (written.id !== undefined && isBuiltinUrl(written.id)) {
    place.at("@id").fail(`is ${shown(written.id)}, a built-in datatype`, "Name that in base, and remove @id.");
  }
  for (const [alias, bound, key] of [
    ["minimum", minimum, "minInclusive"],
    ["maximum", maximum, "maxInclusive"],
  ] as const) {
    if (bound !== undefined && !sameBound(bound, (written[key] ??= bound), written.base)) {
      place.at(alias).fail(`differs from ${key}, which means the same`, "Keep one of them.");
    }
  }
  const { datatype, warnings, errors } = checkDatatype(omitUndefined({ base: "string", ...written }));
  for (const warning of warnings) place.warn(`has a flaw: ${warning}`, "Correct it, or remove it.");
  if (errors.length > 0) place.fail(`is not valid: ${errors.join("; ")}`, "Correct its base or its constraints.");
  return datatype;
}

const TEMPLATE: Kind<string> = atomic('a URI template, such as "#row-{id}"', isText, "");

export const INHERITED: Kinds<Inherited> = {
  aboutUrl: TEMPLATE,
  propertyUrl: TEMPLATE,
  valueUrl: TEMPLATE,
  datatype: readDatatype,
  default: atomic("a string", isText),
  lang: atomic(A_LANGUAGE, isLanguage),
  null: strings,
  ordered: FLAG,
  required: FLAG,
  separator: FILLED_OR_NULL,
  textDirection: oneOf(["ltr", "rtl", "auto", "inherit"]),
};

/** The nearest value of each property, from descriptions given outermost first. */
export function inherit(...descriptions: (Partial<Inherited> | undefined)[]): Inherited {
  const given = descriptions.flatMap((description) => Object.entries(description ?? {}));
  return {
    datatype: { base: "string" },
    default: "",
    lang: "und",
    null: [""],
    ordered: false,
    required: false,
    separator: null,
    textDirection: "inherit",
    ...Object.fromEntries(given.filter(([key]) => Object.hasOwn(INHERITED, key))),
  };
}

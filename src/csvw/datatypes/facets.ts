import type { Code } from "../../findings/codes.js";
import { plural } from "../../findings/words.js";
import type { Datatype } from "../model.js";
import { familyOf } from "./builtin.js";
import { isSpecial } from "./numbers.js";
import { spaceOf } from "./spaces.js";

export type LengthFacet = "length" | "minLength" | "maxLength";
export type BoundFacet = "minInclusive" | "maxInclusive" | "minExclusive" | "maxExclusive";

export interface CellError {
  code: Code;
  /** What is wrong. It quotes no cell. */
  message: string;
}

/** One constraint on a value, which is given as its lexical form. */
export type Constraint = (text: string) => CellError | undefined;

/** `order` is the value compared with the facet's limit. `words` come before that limit in a message. */
type Rule = { holds(order: number): boolean; words: string };

export const LENGTHS: Record<LengthFacet, Rule> = {
  length: { holds: (order) => order === 0, words: "is not exactly" },
  minLength: { holds: (order) => order >= 0, words: "is shorter than" },
  maxLength: { holds: (order) => order <= 0, words: "is longer than" },
};
export const BOUNDS: Record<BoundFacet, Rule> = {
  minInclusive: { holds: (order) => order >= 0, words: "is not at least the minimum," },
  maxInclusive: { holds: (order) => order <= 0, words: "is not at most the maximum," },
  minExclusive: { holds: (order) => order > 0, words: "is not above the exclusive minimum," },
  maxExclusive: { holds: (order) => order < 0, words: "is not below the exclusive maximum," },
};

/** The facets in `rules` that the datatype sets. */
export function facetsOf<Facet extends keyof Datatype>(datatype: Datatype, rules: Record<Facet, Rule>): Facet[] {
  return (Object.keys(rules) as Facet[]).filter((facet) => datatype[facet] !== undefined);
}

/** A bound as a lexical form; undefined when it is not a valid value. The `format` is for cells only. */
export function boundOf(datatype: Datatype, facet: BoundFacet): string | undefined {
  const { base } = datatype;
  const text = String(datatype[facet]).trim();
  // Any finite number can bound any numeric type.
  const finite = familyOf(base) === "number" && !isSpecial(text) ? spaceOf("double").read(text) : undefined;
  return finite ?? spaceOf(base).read(text);
}

/** The length and value constraints of a datatype that `checkDatatype` has passed. */
export function constraintsOf(datatype: Datatype): Constraint[] {
  const { length, compareWith } = spaceOf(datatype.base);
  const unit = familyOf(datatype.base) === "binary" ? "byte" : "character";
  const constraint = (rule: Rule, order: (text: string) => number, code: Code, limit: string): Constraint => {
    const error = { code, message: `the value ${rule.words} ${limit}` };
    return (text) => (rule.holds(order(text)) ? undefined : error);
  };
  const lengths = facetsOf(datatype, LENGTHS).flatMap((facet) => {
    const limit = datatype[facet]!;
    const words = `${plural(limit, unit)} (${facet})`;
    return length ? constraint(LENGTHS[facet], (text) => length(text) - limit, "length_violation", words) : [];
  });
  const bounds = facetsOf(datatype, BOUNDS).flatMap((facet) => {
    const bound = boundOf(datatype, facet);
    return compareWith && bound ? constraint(BOUNDS[facet], compareWith(bound), "range_violation", bound) : [];
  });
  return [...lengths, ...bounds];
}

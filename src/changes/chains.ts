import type { GuardSetting } from "../contract/declarations.js";
import { labelOf, type Column, type Contract, type Irregularity } from "../contract/document.js";
import { SOURCE_TERMS } from "../contract/source.js";
import { same } from "../contract/text.js";
import type { Finding, Json } from "../findings/finding.js";
import type { Change } from "./change.js";
import { ruleChanges } from "./columns.js";
import { datasetChanges } from "./dataset.js";
import { protectedParties } from "./diff.js";
import { impactOf } from "./impact.js";
import { toleranceTermDirection } from "./tolerances.js";
import { typeOrFormatChange } from "./types.js";

/** One accepted change. */
export interface Step {
  code: string;
  column?: string;
  from: Json;
  to: Json;
  /** The formats of a new type. */
  formats?: string[];
  reason: string;
}

/** The two contracts that a change lies between. `partners` is as `partnersOf` gives it. */
export interface Ends {
  from: Contract;
  to: Contract;
  partners: readonly number[];
}

/**
 * The fewest steps, each used once, that lead from `start` to a state that `arrived` allows. `take` gives the states
 * after a step: none if the step cannot follow that state.
 */
export function chain<State>(
  steps: readonly Step[],
  start: State,
  take: (state: State, step: Step) => State[],
  arrived: (state: State) => boolean,
): Step[] | undefined {
  const paths = [{ state: start, taken: [] as Step[] }];
  const used = new Set<Step>();
  for (const { state, taken } of paths) {
    for (const step of steps.filter((each) => !used.has(each))) {
      for (const next of take(state, step)) {
        if (arrived(next)) return [...taken, step];
        used.add(step);
        paths.push({ state: next, taken: [...taken, step] });
      }
    }
  }
  return undefined;
}

/** A chain in which each step starts where the last one ended, or where `joins` says that it may. */
export function valueChain(
  steps: readonly Step[],
  from: Json,
  to: Json,
  joins: (a: Json, b: Json) => boolean = same,
): Step[] | undefined {
  const take = (value: Json, step: Step): Json[] => (joins(value, step.from) ? [step.to] : []);
  return chain(steps, from, take, (value) => joins(value, to));
}

function isSafe({ from, to }: Ends, compare: () => (Pick<Change, "kind"> | undefined)[]): boolean {
  try {
    return compare().every((change) => !change || impactOf(change.kind, protectedParties(from, to)) === "safe");
  } catch {
    // An acceptance that was edited can hold a value that its term cannot have.
    return false;
  }
}

/** The accepted changes of type and format that, with safe changes between them, turn one column into another. */
export function typeChain(steps: readonly Step[], ends: Ends, before: Column, after: Column): Step[] | undefined {
  const joins = (a: Column, b: Column): boolean => isSafe(ends, () => [typeOrFormatChange(a, b, "")]);
  // Where an acceptance does not record a type's formats, they are those of the nearest known column of that type.
  const typed = (type: Json, near: Column): Column =>
    type === near.type ? near : ({ ...near, type, formats: undefined, provisional: undefined } as Column);
  const take = (column: Column, { code, from, to, formats }: Step): Column[] => {
    if (code === "type_changed" && from === column.native) return [{ ...column, native: to as string }];
    if (code === "type_changed") {
      const next = typed(to, after);
      return joins(column, typed(from, column)) ? [{ ...next, formats: formats ?? next.formats }] : [];
    }
    if (code !== "format_changed") return [];
    return [column, after]
      .filter((carrier) => joins(column, { ...carrier, formats: from as string[] }))
      .map((carrier) => ({ ...carrier, formats: to as string[] }));
  };
  return chain(steps, before, take, (column) => joins(column, after));
}

const GUARD = "guards.";

/** The contract with one term, as a change names it, set to a value. */
function withTerm(contract: Contract, term: string, value: Json | undefined): Contract {
  const { source, profile } = contract;
  if (SOURCE_TERMS.some(([, each]) => each === term)) return { ...contract, source: { ...source, [term]: value } };
  if (term in profile) return { ...contract, profile: { ...profile, [term]: value } };
  if (term.startsWith(GUARD))
    return { ...contract, guards: value === false ? {} : { [term.slice(GUARD.length)]: value as GuardSetting } };
  if (/^(unique_key|foreign_key|check)$/.test(term)) return { ...contract, [`${term}s`]: value ? [value] : [] };
  if (typeof value === "boolean")
    return { ...contract, source: { ...source, irregular: value ? [term as Irregularity] : [] } };
  return { ...contract, [term]: value };
}

/** Each guard is a term of its own here, since one change may loosen several. */
function termsOf(value: Json | undefined): Record<string, Json> {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return {};
  const { guards, ...others } = value as Record<string, Json>;
  return {
    ...others,
    ...Object.fromEntries(Object.entries(termsOf(guards)).map(([name, setting]) => [GUARD + name, setting])),
  };
}

/** A key with the last names of its columns, since a step may have been accepted before or after a rename. */
function withLastNames(value: Json, { from, to, partners }: Ends): Json {
  const last = (name: Json): Json => {
    const before = from.columns.find((column) => labelOf(column) === name);
    const after = before && to.columns[partners.indexOf(before.index)];
    return after && !to.columns.some((column) => labelOf(column) === name) ? labelOf(after) : name;
  };
  if (Array.isArray(value)) return value.map(last);
  const { columns } = termsOf(value);
  return Array.isArray(columns) ? { ...termsOf(value), columns: columns.map(last) } : value;
}

/** Whether a step took a constraint off its column. What comes after it starts from no constraint at all. */
function removes({ code, to }: Step, constraint: string): boolean {
  if (constraint === "nullable") return code === "nullable_changed" && to === true;
  return code === "constraint_changed" && termsOf(to)[constraint] === null;
}

/**
 * For a change whose `from` and `to` name their terms: the accepted steps that, with safe changes between them, lead
 * each term from its old value to its new one. `column` is given for a column's constraint.
 */
export function termChains(steps: readonly Step[], ends: Ends, change: Finding, column?: Column): Step[] | undefined {
  const unmoved = ends.to.columns.map(({ index }) => index);
  const isTolerance = column !== undefined && change.code === "check_changed";
  const taken: Step[] = [];
  for (const [term, from] of Object.entries(termsOf(change.from))) {
    const stored = (value: Json): Json | undefined =>
      term.endsWith("_key") ? (withLastNames(value, ends) ?? undefined) : (value ?? undefined);
    const compare = (a: Json, b: Json): Pick<Change, "kind">[] =>
      isTolerance
        ? [{ kind: toleranceTermDirection(term, a, b) }]
        : column
          ? ruleChanges({ ...column, [term]: stored(a) }, { ...column, [term]: stored(b) })
          : datasetChanges(withTerm(ends.to, term, stored(a)), withTerm(ends.to, term, stored(b)), unmoved);
    const joins = (a: Json, b: Json): boolean => same(a, b) || isSafe(ends, () => compare(a, b));
    const to = termsOf(change.to)[term] ?? null;
    // A foreign key's steps are `key_changed` when it comes or goes, and `check_changed` when its tolerance moves.
    const own: Step[] = steps
      .filter((step) => (step.code === change.code || term === "foreign_key") && term in termsOf(step.from))
      .map((step) => ({ ...step, from: termsOf(step.from)[term]!, to: termsOf(step.to)[term] ?? null }));
    if (isTolerance)
      own.push(...steps.filter((step) => removes(step, term)).map((step) => ({ ...step, from, to: null })));
    const found = joins(from, to) ? [] : valueChain(own, from, to, joins);
    if (!found) return undefined;
    taken.push(...found);
  }
  return taken.length > 0 ? taken : undefined;
}

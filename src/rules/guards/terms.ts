// The guards as terms of a contract: their settings, and how those changed.
import * as z from "zod";
import type { GuardSetting, GuardSettings } from "../../contract/declarations.js";
import type { Contract } from "../../contract/document.js";
import { listed } from "../../findings/words.js";
import { directionOf, type Direction } from "../direction.js";
import { limitDirection, type Limit } from "../limit.js";
import type { DatasetRule, RuleDifference } from "../rule.js";
import type { Guard } from "./guard.js";

type Guards = Record<string, Guard>;
type Terms = NonNullable<Contract["guards"]>;

/** A guard's name in a contract: `rowLoss` is `row_loss`. */
export function termOf(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

/** A contract lists every guard that is on, with its limit, so that a diff shows exactly what changed. */
function termsOf(guards: Guards, declared: GuardSettings | undefined): Terms | undefined {
  if (!declared) return undefined;
  const on = Object.entries(guards).flatMap(([name, { usual }]) => {
    const setting = declared === true ? usual : (declared[name] ?? usual);
    return setting === false ? [] : [[termOf(name), setting] as const];
  });
  return on.length > 0 ? Object.fromEntries(on) : undefined;
}

function settingDirection(from: GuardSetting | undefined, to: GuardSetting | undefined): Direction {
  const isLimit = (setting: GuardSetting | undefined): setting is Limit => setting !== undefined && setting !== true;
  if (isLimit(from) && isLimit(to)) return limitDirection(from, to);
  return directionOf(from !== undefined && to === undefined, from === undefined && to !== undefined);
}

function describe(name: string, from: GuardSetting | undefined, to: GuardSetting | undefined): string {
  const shown = (setting: GuardSetting | undefined): string =>
    setting === undefined ? "off" : setting === true ? "on" : String(setting);
  return `${name} ${shown(from)} → ${shown(to)}`;
}

/** One difference for each direction, so that switching the guards on is one change. */
function compare(guards: Guards, { guards: from }: Contract, { guards: to }: Contract): RuleDifference[] {
  const changes = Object.keys(guards).map((name) => {
    const [was, now] = [from?.[termOf(name)], to?.[termOf(name)]];
    return { name, was, now, direction: was === now ? undefined : settingDirection(was, now) };
  });
  const directions = new Set(changes.flatMap(({ direction }) => direction ?? []));
  return [...directions].map((direction) => {
    const own = changes.filter((change) => change.direction === direction);
    const side = (key: "was" | "now"): object =>
      Object.fromEntries(own.map((change) => [termOf(change.name), change[key] ?? false]));
    const settings = own.map(({ name, was, now }) => describe(name, was, now));
    const message = from && to ? `Guards: ${listed(settings, 8)}` : `Guards switched ${to ? "on" : "off"}`;
    return { code: "check_changed", direction, term: "guards", from: side("was"), to: side("now"), message };
  });
}

/** The rule that puts `guards` into the config and the contract. The guards themselves run after the other rules. */
export function guardsRule<Options extends z.ZodRawShape>(guards: Guards, options: Options): DatasetRule<Options> {
  const stored = Object.entries(guards).map(([name, guard]) => [termOf(name), guard.options[name]!]);
  const isOn = (terms: object): boolean => !Object.values(terms).includes(false);
  return {
    place: "dataset",
    options,
    fields: {
      guards: z.strictObject(Object.fromEntries(stored)).refine(isOn, "a guard that is off is left out").optional(),
    },
    declare: (declarations) => ({ guards: termsOf(guards, declarations.guards) }),
    declaredColumns: () => [],
    storedColumns: () => [],
    checks: () => [],
    compare: (from, to) => compare(guards, from, to),
  };
}

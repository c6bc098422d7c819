// Applies edits to a config's value. The text is then changed to match, by splice.ts.
import type { Override } from "../../contract/declarations.js";
import { same } from "../../contract/text.js";
import { UsageError } from "../../findings/errors.js";
import { quoted } from "../../findings/words.js";
import { isRecord, type OptionPath } from "../mistakes.js";
import type { ConfigEdit, Owner } from "./edit.js";
import { Reasons } from "./reasons.js";

export type Options = Record<string, unknown>;

export interface ConfigValue extends Options {
  defaults?: Options;
  datasets: Record<string, Options>;
}

const COPIED = "as in defaults, which this replaces";

function pathOf(owner: Owner): OptionPath {
  return owner === "top" ? [] : owner === "defaults" ? [owner] : ["datasets", owner.dataset];
}

/** The value that a config should have after some edits. */
export class WantedConfig {
  readonly value: ConfigValue;
  readonly reasons = new Reasons();
  private readonly newOverrides = new Set<Override>();

  constructor(readonly before: ConfigValue) {
    this.value = structuredClone(before);
  }

  /** Says whether the config now has what the edit asks for. It does not if it declares something else there. */
  apply(given: ConfigEdit): boolean {
    const edit = JSON.parse(JSON.stringify(given)) as ConfigEdit;
    if (edit.kind === "dataset") return this.addDataset(edit);
    if (edit.kind === "column") return this.setFields(edit);
    return edit.kind === "set" ? this.set(edit) : this.append(edit);
  }

  isNew(dataset: string): boolean {
    return !Object.hasOwn(this.before.datasets, dataset);
  }

  private optionsAt(owner: Owner): Options {
    if (owner === "top") return this.value;
    if (owner === "defaults") return (this.value.defaults ??= {});
    if (Object.hasOwn(this.value.datasets, owner.dataset)) return this.value.datasets[owner.dataset]!;
    throw new UsageError(`The config has no dataset ${quoted(owner.dataset)}.`, "Run the command again.");
  }

  private inForce(owner: Owner, option: string): unknown {
    const own = this.optionsAt(owner)[option];
    return own === undefined && typeof owner === "object" ? this.value.defaults?.[option] : own;
  }

  /** An owner's list, to add to. A dataset's list replaces the one in `defaults`, so it starts as a copy of that. */
  private ownList(owner: Owner, option: string): unknown[] {
    const options = this.optionsAt(owner);
    const entries = structuredClone([this.inForce(owner, option) ?? []].flat());
    if (Array.isArray(options[option])) return options[option] as unknown[];
    if (options[option] === undefined)
      for (const at of entries.keys()) this.reasons.at(...pathOf(owner), option, at).add(COPIED);
    return (options[option] = entries);
  }

  private addDataset({ name, value, reason }: ConfigEdit & { kind: "dataset" }): boolean {
    if (Object.hasOwn(this.value.datasets, name)) return same(this.value.datasets[name], value);
    this.value.datasets[name] = { path: value.path };
    this.reasons.at("datasets", name).add(reason);
    for (const [option, each] of Object.entries(value))
      this.set({ kind: "set", at: { dataset: name }, option, value: each });
    return true;
  }

  private set({ at, option, value, reason }: ConfigEdit & { kind: "set" }): boolean {
    const [options, current] = [this.optionsAt(at), this.inForce(at, option)];
    const reasons = this.reasons.at(...pathOf(at), option);
    if (same(current, value)) return true;
    if (option === "guards" && current !== undefined) {
      if (current === false || !isRecord(value)) return current !== false && value === true;
      const settings = isRecord(current) ? current : {};
      const added = Object.keys(value).filter((guard) => settings[guard] === undefined);
      if (added.length > 0) options[option] = { ...settings, ...value, ...settings };
      for (const guard of added) reasons.at(guard).add(reason);
      return Object.keys(value).every((guard) => added.includes(guard) || same(settings[guard], value[guard]));
    }
    // The defaults were not written with a new dataset in mind, so its own options may differ from them.
    const mayDiffer = typeof at === "object" && this.isNew(at.dataset) && options[option] === undefined;
    if (current !== undefined && !mayDiffer) return false;
    options[option] = value;
    reasons.add(reason);
    return true;
  }

  private append({ at, option, value, reason }: ConfigEdit & { kind: "append" }): boolean {
    if ([this.inForce(at, option) ?? []].flat().some((entry) => same(entry, value))) return true;
    const index = this.ownList(at, option).push(value) - 1;
    this.reasons.at(...pathOf(at), option, index).add(reason);
    return true;
  }

  private setFields({ dataset, column, columnIndex, set, reason }: ConfigEdit & { kind: "column" }): boolean {
    const isOfColumn = (override: Override): boolean =>
      override.column === undefined ? override.columnIndex === columnIndex : override.column === column;
    const overrides = (this.inForce({ dataset }, "overrides") ?? []) as Override[];
    const declared = Object.assign({}, ...overrides.filter(isOfColumn).map((each) => each.set)) as Options;
    const fields = Object.entries(set);
    if (fields.some(([field, value]) => field in declared && !same(declared[field], value))) return false;
    const added = fields.filter(([field]) => !(field in declared));
    if (added.length === 0) return true;

    const list = this.ownList({ dataset }, "overrides") as Override[];
    // An override's tolerance would cover the new fields too, and its reason would seem to explain them.
    let override = list.find((each) => isOfColumn(each) && (each.level ?? each.tolerate ?? each.reason) === undefined);
    if (!override) {
      override = { ...(column === undefined ? { columnIndex } : { column }), set: {} };
      list.push(override);
      this.newOverrides.add(override);
    }
    Object.assign(override.set, Object.fromEntries(added));
    const reasons = this.reasons.at("datasets", dataset, "overrides", list.indexOf(override));
    (this.newOverrides.has(override) ? reasons : reasons.at("set", added[0]![0])).add(reason);
    return true;
  }
}

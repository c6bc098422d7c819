import { same } from "../../contract/text.js";
import { plural } from "../../findings/words.js";
import { defaultsSchema } from "../schema.js";
import type { WantedConfig } from "./wanted.js";

/** These are about one dataset's columns or meaning, so they would not suit a dataset that is added later. */
const NEVER_SHARED = ["overrides", "csvw", "description"];

/** The value that means the same as leaving an option out. With it, a dataset can do without a new default. */
const NEUTRAL: Record<string, unknown> = { nullTokens: [], nullEmpty: true };

function shareOption(wanted: WantedConfig, option: string): void {
  const { before, value: config, reasons } = wanted;
  const datasets = Object.entries(config.datasets);
  const gaining = datasets.filter(
    ([name, options]) =>
      options[option] !== undefined &&
      (wanted.isNew(name) || before.datasets[name]![option] === undefined) &&
      // CSVW metadata wins over the defaults.
      (options.csvw ?? config.defaults?.csvw) === undefined,
  );
  const texts = gaining.map(([, options]) => JSON.stringify(options[option]));
  const common = texts.find((text) => 2 * texts.filter((each) => each === text).length > datasets.length);
  const sharing = gaining.filter((_, at) => texts[at] === common);
  // Guards suit any dataset. Another option of a lone dataset says nothing of those to come.
  if (sharing.length < (option === "guards" ? 1 : 2)) return;
  const value = sharing[0]![1][option];
  if (option === "guards" && !same(value, true)) return;
  const without = datasets.filter(([, options]) => options[option] === undefined);
  if (without.some(([, options]) => !(option in NEUTRAL) || options.csvw !== undefined)) return;

  (config.defaults ??= {})[option] = value;
  const given = new Set(sharing.map(([name]) => reasons.at("datasets", name, option).text));
  reasons.at("defaults", option).add(given.size === 1 ? [...given][0] : `suits ${plural(sharing.length, "dataset")}`);
  for (const [, options] of sharing) delete options[option];
  for (const [name, options] of without) {
    options[option] = NEUTRAL[option];
    reasons.at("datasets", name, option).add("the default does not suit this dataset");
  }
}

/** Moves to `defaults` each new option that most datasets share, where that changes no dataset's meaning. */
export function shareOptions(wanted: WantedConfig): void {
  for (const option of Object.keys(defaultsSchema.shape))
    if (!NEVER_SHARED.includes(option) && wanted.value.defaults?.[option] === undefined) shareOption(wanted, option);
}

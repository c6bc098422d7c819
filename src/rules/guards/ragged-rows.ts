import * as z from "zod";
import { sumTallies, type Tally } from "../../findings/tally.js";
import { digits } from "../../findings/words.js";
import { hasRisen } from "./comparison.js";
import type { Digest } from "./digest.js";
import type { Guard, Trip } from "./guard.js";

const options = {
  /** Trips when more rows are short or long than before, even where the contract tolerates them. Default: true. */
  raggedRows: z.boolean().optional(),
};

function raggedIn({ stats: { short, long, broken } }: Digest, examples: number): Tally {
  return sumTallies(broken ? [short, long, broken] : [short, long], examples);
}

export const raggedRowsGuard: Guard<typeof options> = {
  options,
  usual: true,
  reportedBy: ["ragged_row"],

  inFile(comparison): Trip[] {
    const { before, after, examples } = comparison;
    const [{ count: from }, { count: to, locations }] = [raggedIn(before, examples), raggedIn(after, examples)];
    if (!hasRisen(comparison, from, to)) return [];
    const message = `Rows with too few or too many cells rose from ${digits(from)} to ${digits(to)}`;
    return [{ from, to, count: to - from, message, locations }];
  },
};

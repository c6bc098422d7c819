import picocolors from "picocolors";
import { valueText } from "../config/edit/render.js";
import type { Check, Declarations, ForeignKey } from "../contract/declarations.js";
import { asList } from "../contract/document.js";
import { omitUndefined } from "../findings/finding.js";
import { listed, plural } from "../findings/words.js";
import type { Firing } from "../history/trial/firings.js";
import type { TriedSuggestion } from "../history/trial/trial.js";
import { codePoints } from "../values/text.js";
import { visible } from "./escape.js";

type Colors = ReturnType<typeof picocolors.createColors>;

/** A longer title pushes its own reason to the right, and no other. */
const WIDEST_TITLE = 44;
const MOST_CAUGHT = 3;

/** A suggestion as `--format json` has it. */
export function suggestionJson(suggestion: TriedSuggestion): object {
  const { dataset, option, column, columnIndex, value, sure, why, history } = suggestion;
  return omitUndefined({ dataset, option, column, columnIndex, value, sure, why, history });
}

function titleOf({ option, column, value }: TriedSuggestion): string {
  if (column !== undefined) return `${option === "enum" ? option : `${option}: ${valueText(value)}`} on ${column}`;
  if (option === "checks") return `check ${(value as unknown as Check[]).map(({ assert }) => assert).join(", ")}`;
  if (option !== "foreignKeys") return `${option}: ${valueText(value)}`;
  const keys = (value as unknown as ForeignKey[]).map(
    ({ columns, references: to }) => `${columns.join(", ")} → ${to.dataset} (${to.columns.join(", ")})`,
  );
  return `foreign key ${keys.join(", ")}`;
}

function caughtLine({ at, findings, mended }: Firing): string {
  const more = findings.length > 1 ? `, and ${findings.length - 1} more` : "";
  const ending = mended ? `; mended in ${mended.slice(0, 7)}` : "";
  return visible(`      ${at.commit.slice(0, 7)}  ${at.date.slice(0, 10)}  ${findings[0]!.message}${more}${ending}`);
}

function suggestionLines(suggestions: readonly TriedSuggestion[], colors: Colors): string[] {
  const titles = new Map(suggestions.map((each) => [each, visible(titleOf(each))]));
  const width = Math.max(...[...titles.values()].map(codePoints).filter((each) => each <= WIDEST_TITLE), 0);
  return suggestions
    .toSorted((a, b) => Number(b.sure) - Number(a.sure))
    .flatMap((each) => {
      const title = titles.get(each)!;
      const gap = " ".repeat(3 + Math.max(0, width - codePoints(title)));
      return [
        `  ${each.sure ? colors.green("✔") : colors.yellow("?")} ${title}${gap}${visible(each.why)}`,
        ...each.caught.slice(0, MOST_CAUGHT).map((firing) => colors.dim(caughtLine(firing))),
      ];
    });
}

/** For each dataset that has suggestions, a heading and a block with a line for each. */
export function suggestionBlocks(
  datasets: readonly Declarations[],
  suggestions: readonly TriedSuggestion[],
  color: boolean,
): string[][] {
  const colors = picocolors.createColors(color);
  return datasets.flatMap(({ name, path }) => {
    const own = suggestions.filter(({ dataset }) => dataset === name);
    if (own.length === 0) return [];
    const { versions } = own[0]!.history;
    const where = visible(listed(asList(path), 2)) + (versions > 0 ? `   ${plural(versions, "version")}` : "");
    return [[`${colors.bold(visible(name))}  ${colors.dim(where)}`], suggestionLines(own, colors)];
  });
}

/** What to do next, after suggestions that were not written. `command` is the one that was run. */
export function nextStep(suggestions: readonly TriedSuggestion[], command: string): string {
  const sure = suggestions.filter((each) => each.sure).length;
  const offered = suggestions.length - sure;
  if (suggestions.length === 0) return "Nothing to suggest.";
  if (offered === 0) return `${plural(sure, "sure suggestion")}. To declare, run \`${command} --write\`.`;
  if (sure === 0)
    return `${plural(offered, "suggestion")} to consider (?). To declare, run \`${command} --write --all\`.`;
  return `${sure} sure (✔), ${offered} to consider (?). \`${command} --write\` declares what is sure, and --all the rest too.`;
}

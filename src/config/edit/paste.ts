import { visible } from "../../findings/visible.js";
import { pathText } from "../mistakes.js";
import type { NewMember, Renderer } from "./render.js";
import { isReplaced, partsOf, type Difference } from "./splice.js";

/** The lines that a person must add to make a difference, under headings that say where. */
export function linesToPaste(difference: Difference, render: Renderer): string[] {
  const { syntax, indent } = render.style;
  const linesOf = (members: readonly NewMember[]): string[] =>
    syntax === "yaml" ? render.blockLines(members, indent) : render.lines(members, indent);
  const { path, after, reasons } = difference;
  if (isReplaced(difference))
    return [
      `Replace ${visible(pathText(path))} with:`,
      ...linesOf([{ key: String(path.at(-1)), value: after, reasons }]),
    ];
  const { added, changed } = partsOf(difference);
  const own = added.length > 0 ? [`Add to ${visible(pathText(path))}:`, ...linesOf(added)] : [];
  return [...own, ...changed.flatMap((each) => linesToPaste(each, render))];
}

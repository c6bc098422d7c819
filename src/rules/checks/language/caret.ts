import { visible } from "../../../findings/visible.js";
import { codePoints } from "../../../values/text.js";
import type { CheckMistake } from "./tree.js";

/** How much of a long check is shown on each side of the place. */
const CONTEXT = 50;

/** A mistake's message, and below it the check with carets under the place. */
export function withCaret(source: string, { message, start, end }: CheckMistake): string {
  const stop = Math.min(end, start + CONTEXT);
  const [from, to] = [Math.max(0, start - CONTEXT), stop + CONTEXT];
  const shown = (text: string): string => visible(text.replace(/\s/g, " "));
  const before = (from > 0 ? "…" : "") + shown(source.slice(from, start));
  const place = shown(source.slice(start, stop));
  const after = shown(source.slice(stop, to)) + (to < source.length ? "…" : "");
  const carets = " ".repeat(codePoints(before)) + "^".repeat(Math.max(1, codePoints(place)));
  return `${message}\n      ${(before + place + after).trimEnd()}\n      ${carets}`;
}

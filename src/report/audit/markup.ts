import { visible } from "../escape.js";

/** HTML that is known to be safe. Every plain string that joins it is escaped. */
export class Markup {
  constructor(readonly source: string) {}
}

export type Part = Markup | string | number | false | undefined | readonly Part[];

/** Direction marks and blanks of no width, which would make two different names look the same. */
const UNSEEN = /[\u061c\u200b\u200e\u200f\u2060\ufeff]/g;
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

function sourceOf(part: Part): string {
  if (part instanceof Markup) return part.source;
  if (part === false || part === undefined) return "";
  if (typeof part === "object") return part.map(sourceOf).join("");
  return visible(String(part))
    .replace(UNSEEN, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`)
    .replace(/[&<>"']/g, (char) => ENTITIES[char]!);
}

/** A template tag. It is not named `html`, since Prettier would then add white space to the page. */
export function markup(fixed: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(fixed.map((text, at) => text.replace(/\n +/g, "\n") + sourceOf(parts[at])).join(""));
}

/** Keeps right-to-left text from reordering what stands beside it. */
export function isolated(text: string): Markup {
  return markup`<bdi>${text}</bdi>`;
}

/** A table that scrolls in its own box, by keyboard too, so that the page never does. */
export function table(label: string, headers: readonly string[], rows: Part): Markup {
  return markup`<div class="scroll" role="group" tabindex="0" aria-label="${label}"><table class="facts">
    <thead><tr>${headers.map((header) => markup`<th scope="col">${header}</th>`)}</tr></thead>
    <tbody>${rows}</tbody></table></div>`;
}

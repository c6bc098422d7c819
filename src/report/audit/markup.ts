import { visible } from "../escape.js";

/** HTML that is known to be safe. The `markup` tag escapes every other value. */
export class Markup {
  constructor(readonly html: string) {}
}

export type Part = Markup | string | number | false | undefined | readonly Part[];

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

function toHtml(part: Part): string {
  if (part instanceof Markup) return part.html;
  if (part === false || part === undefined) return "";
  if (typeof part === "object") return part.map(toHtml).join("");
  return visible(String(part)).replace(/[&<>"']/g, (char) => ENTITIES[char]!);
}

/** A template tag. It is not named `html`, since Prettier would then add white space to the page. */
export function markup(fixed: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(fixed.map((text, at) => text.replace(/\n +/g, "\n") + toHtml(parts[at])).join(""));
}

/** Keeps right-to-left text from reordering what stands beside it. */
export function isolated(text: string): Markup {
  return markup`<bdi>${text}</bdi>`;
}

/** A table in a focusable box that scrolls sideways, so that a wide table does not widen the page. */
export function table(label: string, headers: readonly string[], rows: Part): Markup {
  return markup`<div class="scroll" role="group" tabindex="0" aria-label="${label}"><table class="facts">
    <thead><tr>${headers.map((header) => markup`<th scope="col">${header}</th>`)}</tr></thead>
    <tbody>${rows}</tbody></table></div>`;
}

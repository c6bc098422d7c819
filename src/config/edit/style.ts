import { commaIn, indentAt, isContainer, lineStart, startsLine, valuesIn, type Container, type Value } from "./tree.js";

export type Syntax = "script" | "json" | "yaml";

/** How a config is written, so that new text can be written alike. */
export interface Style {
  syntax: Syntax;
  quote: string;
  /** Whether keys have quotes, and whether strings do, even where the syntax needs none. */
  quotedKeys: boolean;
  quotedStrings: boolean;
  /** One level. */
  indent: string;
  /** What a YAML list's dashes are indented by. */
  dashIndent: string;
  trailingCommas: boolean;
  /** The space inside the braces of a one-line object, and that after a colon or a comma. */
  padding: string;
  space: string;
  lineBreak: string;
}

export function usualStyle(syntax: Syntax): Style {
  return {
    syntax,
    quote: '"',
    quotedKeys: syntax === "json",
    quotedStrings: syntax !== "yaml",
    indent: "  ",
    dashIndent: "  ",
    trailingCommas: syntax === "script",
    padding: " ",
    space: " ",
    lineBreak: "\n",
  };
}

/** What most of the cases say, if there are any. */
function mostly(cases: readonly boolean[]): boolean | undefined {
  return cases.length === 0 ? undefined : 2 * cases.filter(Boolean).length > cases.length;
}

export function hasTrailingComma(text: string, { members, end }: Container): boolean {
  return commaIn(text.slice(members.at(-1)!.end, end)) >= 0;
}

export function styleOf(text: string, root: Value, syntax: Syntax): Style {
  const usual = usualStyle(syntax);
  const values = valuesIn(root);
  const containers = values.filter(isContainer).filter(({ members }) => members.length > 0);
  const objects = containers.filter(({ kind }) => kind === "object");
  const properties = objects.flatMap(({ members }) => members);
  const isBroken = ({ members }: Container): boolean => startsLine(text, members[0]!.start);
  const isQuote = (offset: number): boolean => /["']/.test(text[offset]!);
  const strings = values.filter(
    ({ kind, start, end }) => kind === "scalar" && !/^(true|false|null|[-\d.]+)$/.test(text.slice(start, end)),
  );
  // The first string of a config with no datasets is that of its import.
  const quotes = strings.filter(({ start }) => isQuote(start)).map(({ start }) => text[start] === "'");
  const single = mostly(quotes) ?? /\bfrom '/.test(text);

  const stepInto = (kind: Container["kind"]): string | undefined => {
    for (const { start, value } of properties) {
      const first = isContainer(value) && value.kind === kind ? value.members[0] : undefined;
      if (first && first.start > start && startsLine(text, first.start))
        return indentAt(text, first.start).slice(
          syntax === "yaml" ? start - lineStart(text, start) : indentAt(text, start).length,
        );
    }
    return undefined;
  };
  const indent = stepInto("object") || (objects[0] && indentAt(text, objects[0].members[0]!.start)) || usual.indent;
  const bracketed = containers.filter(({ block }) => !block);
  const oneLineObjects = bracketed.filter((each) => each.kind === "object" && !isBroken(each));
  const minified = syntax === "json" && mostly(properties.map(({ value }) => text[value.start - 1] === ":"));
  return {
    syntax,
    quote: single && syntax !== "json" ? "'" : '"',
    quotedKeys: mostly(properties.map(({ start }) => isQuote(start))) ?? usual.quotedKeys,
    quotedStrings: usual.quotedStrings || (strings.length > 0 && strings.every(({ start }) => isQuote(start))),
    indent,
    dashIndent: stepInto("list") ?? indent,
    trailingCommas:
      mostly(bracketed.filter(isBroken).map((each) => hasTrailingComma(text, each))) ?? usual.trailingCommas,
    padding: (mostly(oneLineObjects.map(({ start }) => text[start + 1] === " ")) ?? true) ? " " : "",
    space: minified ? "" : " ",
    lineBreak: text.includes("\r\n") ? "\r\n" : "\n",
  };
}

// Where a config's values stand in its text, in the same terms for every syntax.

export interface Span {
  start: number;
  end: number;
}

/** A property of an object, with its key, or an entry of a list, with its dash in YAML. */
export interface Member extends Span {
  /** For a list, the index. */
  key: string;
  value: Value;
}

export interface Container extends Span {
  kind: "object" | "list";
  members: Member[];
  /** Whether it is YAML with no brackets. */
  block: boolean;
}

export type Value =
  | Container
  | (Span & { kind: "scalar" })
  | (Span & {
      /** Editing it could change something else too, or have no effect. */
      kind: "dynamic";
      /** Such as "has a spread". */
      why: string;
    });

export function isContainer(value: Value): value is Container {
  return value.kind === "object" || value.kind === "list";
}

/** A value and all those inside it. */
export function valuesIn(value: Value): Value[] {
  return [value, ...(isContainer(value) ? value.members.flatMap((member) => valuesIn(member.value)) : [])];
}

export function lineStart(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
}

/** The offset of the next line break, or the end of the text. */
export function lineEnd(text: string, offset: number): number {
  const lineBreak = /\r?\n|$/g;
  lineBreak.lastIndex = offset;
  return lineBreak.exec(text)!.index;
}

/** The white space that begins the line of an offset. */
export function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(lineStart(text, offset), offset))![0];
}

export function startsLine(text: string, offset: number): boolean {
  return lineStart(text, offset) + indentAt(text, offset).length === offset;
}

/** The offset of the comma in the text between two members, or after the last, or -1. */
export function commaIn(gap: string): number {
  return gap.replace(/\/\*[^]*?\*\/|(\/\/|#).*/g, (comment) => " ".repeat(comment.length)).indexOf(",");
}

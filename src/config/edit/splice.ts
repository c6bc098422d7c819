// Changes a config's text to match its new value. It inserts text and reprints nothing, so comments and style stay.
import { same } from "../../contract/text.js";
import { pathText, type OptionPath } from "../mistakes.js";
import type { Reasons } from "./reasons.js";
import { membersOf, WIDTH, type NewMember, type Renderer } from "./render.js";
import { hasTrailingComma } from "./style.js";
import { commaIn, indentAt, isContainer, lineEnd, lineStart, startsLine, valuesIn } from "./tree.js";
import type { Container, Member, Span, Value } from "./tree.js";

/** Part of a config is not a plain literal. The message says which part, and why. */
export class TooDynamic extends Error {}

/** One value of the config, as it is and as it should be. */
export interface Difference {
  path: OptionPath;
  before: unknown;
  after: unknown;
  reasons: Reasons;
}

interface Splice extends Span {
  text: string;
}

/** Whether a value can only be written anew, as when `guards: true` becomes an object. */
export function isReplaced({ before }: Difference): boolean {
  return typeof before !== "object" || before === null;
}

/** The members that a container gains, and those that it has but that differ inside. */
export function partsOf({ path, before, after, reasons }: Difference): { added: NewMember[]; changed: Difference[] } {
  const old = before as Record<string, unknown>;
  const members = membersOf(after, reasons).map((member, at) => ({ member, step: member.key ?? at }));
  return {
    added: members.filter(({ step }) => !Object.hasOwn(old, step)).map(({ member }) => member),
    changed: members
      .filter(({ member, step }) => Object.hasOwn(old, step) && !same(old[step], member.value))
      .map(({ member, step }) => ({
        path: [...path, step],
        before: old[step],
        after: member.value,
        reasons: member.reasons,
      })),
  };
}

const insertion = (offset: number, text: string): Splice => ({ start: offset, end: offset, text });
const onNewLines = (lines: readonly string[]): string => lines.map((line) => `\n${line}`).join("");

function memberFor({ members }: Container, { path }: Difference): Member {
  const member = members.findLast(({ key }) => key === String(path.at(-1)));
  if (!member) throw new TooDynamic(`${pathText(path)} is computed`);
  return member;
}

class Splicer {
  constructor(
    private readonly text: string,
    private readonly root: Value,
    private readonly render: Renderer,
  ) {}

  /** `indent` is that of the line on which the value will start. With none, its line cannot be broken. */
  change(node: Value, difference: Difference, indent: string | undefined): Splice[] {
    const { path, after, reasons } = difference;
    if (node.kind === "dynamic") throw new TooDynamic(`${pathText(path)} ${node.why}`);
    if (!isContainer(node)) {
      const member = { key: undefined, value: after, reasons };
      return [...this.commentsAbove(node, [member]), { ...node, text: this.render.inline(member) }];
    }
    const { added, changed } = partsOf(difference);
    // An option that is written as `undefined` is absent from the value.
    const hidden = added.find(({ key }) => node.members.some((member) => member.key === key));
    if (hidden) throw new TooDynamic(`${pathText([...path, hidden.key!])} is computed`);
    const inside = (indentOf: (member: Member) => string | undefined): Splice[] =>
      changed.flatMap((each) => this.change(memberFor(node, each).value, each, indentOf(memberFor(node, each))));

    const source = this.text.slice(node.start, node.end);
    if (node.block || source.includes("\n")) {
      const indentOf = ({ start }: Member): string => (node.block ? this.columnOf(start) : indentAt(this.text, start));
      return [...inside(indentOf), ...(added.length > 0 ? this.addToLines(node, added) : [])];
    }
    const inline = [...inside(() => undefined), ...this.addInline(node, added)];
    if (indent === undefined || this.render.style.space === "") return inline;
    const growth = inline.reduce((sum, { text }) => sum + (text.endsWith("\n") ? 0 : text.length), 0);
    const opensOut = node.members.length === 0 && added.some(({ value }) => typeof value === "object");
    if (!opensOut && this.widthAround(node, indent) + growth <= WIDTH) return inline;
    const inner = indent + this.render.style.indent;
    return this.emptyAsBlock(node, added, indent) ?? [...inside(() => inner), ...this.openOut(node, added, indent)];
  }

  /** The width of a one-line container's line, or of its own part of a line that is being broken up. */
  private widthAround({ start, end }: Span, indent: string): number {
    const line = this.text.slice(lineStart(this.text, start), end);
    const isMoved = indent !== indentAt(this.text, start);
    return (
      1 + (isMoved ? indent.length + /[^,{[]*$/.exec(line.slice(0, start - end))![0].length + end - start : line.length)
    );
  }

  private columnOf(offset: number): string {
    return " ".repeat(offset - lineStart(this.text, offset));
  }

  /** YAML has no comment for the middle of a line. */
  private commentsAbove({ start }: Span, members: readonly NewMember[]): Splice[] {
    if (this.render.style.syntax !== "yaml") return [];
    return members
      .flatMap((member) => this.render.allReasons(member))
      .map((reason) =>
        insertion(lineStart(this.text, start), `${indentAt(this.text, start)}${this.render.comment(reason)}\n`),
      );
  }

  /** The end of what stands before the closing bracket, comments included. */
  private contentEnd({ start, end }: Container): number {
    return start + this.text.slice(start, end - 1).trimEnd().length;
  }

  private addInline(node: Container, added: readonly NewMember[]): Splice[] {
    if (added.length === 0) return [];
    const { space, padding } = this.render.style;
    const text = added.map((member) => this.render.inline(member)).join(`,${space}`);
    const last = node.members.at(-1);
    if (!last) {
      const inner = node.kind === "object" ? padding + text + padding : text;
      return [...this.commentsAbove(node, added), { start: this.contentEnd(node), end: node.end - 1, text: inner }];
    }
    // A comment straight after the last member stays with it.
    const comment = /^( *\/\*.*?\*\/)*/.exec(this.text.slice(last.end, node.end))![0];
    return [...this.commentsAbove(node, added), insertion(last.end + comment.length, `,${space}${text}`)];
  }

  /** Adds to a container that already takes several lines. */
  private addToLines(node: Container, added: readonly NewMember[]): Splice[] {
    const { text, render } = this;
    const last = node.members.at(-1);
    if (!last) return this.openOut(node, added, indentAt(text, node.start));
    if (!node.block && !startsLine(text, last.start)) return this.addInline(node, added);
    const indent = node.block ? this.columnOf(last.start) : indentAt(text, last.start);
    // The short options at the top of a config read best before its long list of datasets.
    if (node === this.root && last.key === "datasets") {
      const lines = node.block ? render.blockLines(added, indent) : render.lines(added, indent, true);
      return [insertion(this.startWithComments(node), `${lines.join("\n")}\n`)];
    }
    if (node.block) return [insertion(this.blockEnd(last, indent), onNewLines(render.blockLines(added, indent)))];
    const hasComma = hasTrailingComma(text, node);
    const lines = onNewLines(render.lines(added, indent, hasComma));
    const closesOnLastLine = !text.slice(this.contentEnd(node), node.end).includes("\n");
    return [
      ...(hasComma ? [] : [insertion(last.end, ",")]),
      insertion(this.contentEnd(node), closesOnLastLine ? `${lines}\n${indentAt(text, node.start)}` : lines),
    ];
  }

  /** The start of the last member's line, or of the comments just above it. Those that open a file stay first. */
  private startWithComments({ members, start, block }: Container): number {
    const own = lineStart(this.text, members.at(-1)!.start);
    if (block && members.length === 1) return own;
    const from = members.at(-2)?.end ?? start;
    const comments = /\n(([ \t]*(\/\/|#).*|[ \t]*\/\*([^*]|\*(?!\/))*\*\/[ \t]*)\r?\n)*$/.exec(
      this.text.slice(from, own),
    );
    return comments ? from + comments.index + 1 : own;
  }

  /** The end of a YAML block's last line, and of the comments below it that are indented as part of it. */
  private blockEnd(last: Member, indent: string): number {
    const end = lineEnd(this.text, last.end);
    return end + new RegExp(`^(\\r?\\n${indent} +#[^\\r\\n]*)*`).exec(this.text.slice(end))![0].length;
  }

  /** Writes a YAML block in the place of `{}` or `[]`. */
  private emptyAsBlock(node: Container, added: readonly NewMember[], indent: string): Splice[] | undefined {
    const { text, render } = this;
    const holds = (parent: Value): boolean =>
      parent.kind === "object" && parent.block && parent.members.some(({ value }) => value === node);
    const spaces = /: +$/.exec(text.slice(lineStart(text, node.start), node.start));
    if (node.members.length > 0 || !spaces || !valuesIn(this.root).some(holds)) return undefined;
    const step = node.kind === "list" ? render.style.dashIndent : render.style.indent;
    return [
      { start: node.start - spaces[0].length + 1, end: node.end, text: "" },
      insertion(lineEnd(text, node.end), onNewLines(render.blockLines(added, indent + step))),
    ];
  }

  /** Gives each member of a one-line container a line of its own, and adds the new ones. */
  private openOut(node: Container, added: readonly NewMember[], indent: string): Splice[] {
    const { text, render } = this;
    const inner = indent + render.style.indent;
    const breaks = node.members.map(({ start }, at): Splice => {
      const gapStart = at === 0 ? node.start + 1 : node.members[at - 1]!.end;
      const from = at === 0 ? gapStart : gapStart + commaIn(text.slice(gapStart, start)) + 1;
      return { start: from, end: start, text: `\n${inner}${text.slice(from, start).trimStart()}` };
    });
    const needsComma = node.members.length > 0 && !hasTrailingComma(text, node);
    const comma = needsComma && (added.length > 0 || render.style.trailingCommas) ? "," : "";
    const ending = `${comma}${onNewLines(render.lines(added, inner))}\n${indent}`;
    return [...breaks, { start: this.contentEnd(node), end: node.end - 1, text: ending }];
  }
}

/** The text of a config whose value is at `root`, with a difference made. Throws `TooDynamic`. */
export function splicedText(text: string, root: Value, difference: Difference, render: Renderer): string {
  const splices = new Splicer(text, root, render).change(root, difference, indentAt(text, root.start));
  let [result, done] = ["", 0];
  // The sort is stable, so of two insertions at one place, the inner one comes first.
  for (const splice of splices.sort((a, b) => a.start - b.start)) {
    result += text.slice(done, splice.start) + splice.text.replaceAll("\n", render.style.lineBreak);
    done = splice.end;
  }
  return result + text.slice(done);
}

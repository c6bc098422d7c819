// Writes values as config text. Lines end in "\n" here, whatever the file's line breaks are.
import { escaped, visible } from "../../findings/visible.js";
import { Reasons } from "./reasons.js";
import { usualStyle, type Style, type Syntax } from "./style.js";

export const WIDTH = 120;

/** A property, or with no key an entry of a list. */
export interface NewMember {
  key: string | undefined;
  value: unknown;
  reasons: Reasons;
}

const YAML_PLAIN = /^[A-Za-z_][\w./*-]*( [\w./*-]+)*$/;
/** What YAML 1.1 or 1.2 reads as something other than text. */
const YAML_WORD = /^(y|n|yes|no|on|off|true|false|null|e[-+]?\d+)$/i;

export function membersOf(value: unknown, reasons: Reasons): NewMember[] {
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value)
    .filter(([, each]) => each !== undefined)
    .map(([key, each]) => ({ key: Array.isArray(value) ? undefined : key, value: each, reasons: reasons.at(key) }));
}

export class Renderer {
  constructor(readonly style: Style) {}

  /** A reason may quote a header, which must not end the comment. */
  comment(reason: string): string {
    const text = visible(reason).replace(/[\ufffe\uffff]|\p{Cs}/gu, escaped);
    return `${this.style.syntax === "yaml" ? "#" : "//"} ${text}`;
  }

  /** A value on one line, with no comment. */
  oneLine(value: unknown): string {
    if (typeof value === "string") return this.string(value, this.style.quotedStrings);
    if (typeof value !== "object" || value === null) return JSON.stringify(value);
    const { padding, space } = this.style;
    const members = membersOf(value, new Reasons()).map((each) => this.label(each) + this.oneLine(each.value));
    const inner = members.join(`,${space}`);
    return Array.isArray(value) ? `[${inner}]` : inner ? `{${padding}${inner}${padding}}` : "{}";
  }

  /** A member for the middle of a line. Only a script can have a comment there. */
  inline(member: NewMember): string {
    const reason = this.style.syntax === "script" ? this.allReasons(member).join("; ") : "";
    const comment = reason && ` /* ${visible(reason).replaceAll("*/", "*\\/")} */`;
    return this.label(member) + this.oneLine(member.value) + comment;
  }

  allReasons({ reasons }: NewMember): string[] {
    return [...(reasons.text ? [reasons.text] : []), ...reasons.innerTexts];
  }

  /** Members between brackets, each on lines of its own. */
  lines(members: readonly NewMember[], indent: string, lastComma: boolean = this.style.trailingCommas): string[] {
    return members.flatMap((member, at) => {
      const comma = lastComma || at < members.length - 1 ? "," : "";
      const line = indent + this.label(member) + this.oneLine(member.value) + comma;
      if (this.fits(line, member)) return this.explained([line], member, indent);
      const [open, close] = Array.isArray(member.value) ? "[]" : "{}";
      const inner = this.lines(membersOf(member.value, member.reasons), indent + this.style.indent);
      return this.explained([indent + this.label(member) + open, ...inner, indent + close + comma], member, indent);
    });
  }

  /** Members of a YAML block. Short lists of scalars, and short entries of lists, stay on one line. */
  blockLines(members: readonly NewMember[], indent: string): string[] {
    return members.flatMap((member) => {
      const { key, value, reasons } = member;
      const inner = membersOf(value, reasons);
      const head = indent + (key === undefined ? "- " : this.label(member));
      const line = head + this.oneLine(value);
      const isFlat = key === undefined || inner.every((each) => each.key === undefined && !isObject(each.value));
      if (isFlat && this.fits(line, member)) return this.explained([line], member, indent);
      if (key !== undefined) {
        const step = Array.isArray(value) ? this.style.dashIndent : this.style.indent;
        return this.explained([head.trimEnd(), ...this.blockLines(inner, indent + step)], member, indent);
      }
      const [first, ...rest] = this.blockLines(inner, `${indent}  `);
      return this.explained([head + first!.trimStart(), ...rest], member, indent);
    });
  }

  private fits(line: string, { value, reasons }: NewMember): boolean {
    if (membersOf(value, reasons).length === 0) return true;
    if (this.style.syntax !== "json") return line.length <= WIDTH && reasons.innerTexts.length === 0;
    // As formatters of JSON do, an object opens out.
    return line.length <= WIDTH && !line.includes("{");
  }

  /** Puts the reason after a lone line that has room for it, and otherwise above. */
  private explained(lines: string[], { reasons }: NewMember, indent: string): string[] {
    if (reasons.text === undefined || this.style.syntax === "json") return lines;
    const comment = this.comment(reasons.text);
    const joined = `${lines[0]} ${comment}`;
    return lines.length === 1 && joined.length <= WIDTH ? [joined] : [indent + comment, ...lines];
  }

  private label({ key }: NewMember): string {
    if (key === undefined) return "";
    const { syntax, quotedKeys, space } = this.style;
    const bare = syntax === "script" && !quotedKeys && /^[A-Za-z_$][\w$]*$/.test(key);
    return `${bare ? key : this.string(key, quotedKeys || syntax !== "yaml")}:${space}`;
  }

  private string(text: string, quoted: boolean): string {
    if (!quoted && YAML_PLAIN.test(text) && !YAML_WORD.test(text)) return text;
    const double = visible(JSON.stringify(text)).replace(/[\ufffe\uffff]/g, escaped);
    const { syntax, quote } = this.style;
    const inner = double.slice(1, -1).replace(/\\./g, (escape) => (escape === '\\"' ? '"' : escape));
    // As Prettier does, take the quotes that need no escape.
    if (syntax === "json" || text.includes("'") || (quote === '"' && !text.includes('"'))) return double;
    if (syntax === "script") return `'${inner}'`;
    // YAML has no escapes in single quotes.
    return inner.replaceAll("\\\\", "\\") === text ? `'${text}'` : double;
  }
}

function isObject(value: unknown): boolean {
  return typeof value === "object" && value !== null;
}

/** A value on one line, as a config of that syntax writes it. */
export function valueText(value: unknown, syntax: Syntax = "script"): string {
  return new Renderer(usualStyle(syntax)).oneLine(value);
}

import { escapeRegExp } from "../../values/number.js";
import type { Syntax } from "./syntax.js";

/** A noncharacter, and after it one of those that follow, stand in for each escaped mark while cells are split. */
const FLAG = "\uFDD0";
const STAND_IN = /\uFDD0([\uFDD1-\uFDD7])/g;

function standIn(index: number): string {
  return String.fromCharCode(0xfdd1 + index);
}

/**
 * Hides escaped marks from the parser. csv-parse's own `escape` works only inside quotes, and there it also eats
 * the backslash of `C:\dir`.
 */
export class Escapes {
  private readonly marks: string[];
  private readonly sequences: string[];
  private readonly pattern: RegExp;
  private readonly hiddenBreak: RegExp | undefined;

  /** With `always`, the escape also protects a line feed, and is dropped before any other character. */
  constructor(
    private readonly escape: string,
    { delimiter, quote, escapedBreaks }: Pick<Syntax, "delimiter" | "quote" | "escapedBreaks">,
    private readonly always: boolean = false,
  ) {
    const breaks = escapedBreaks ? ["\n", "\r\n"] : always ? ["\n"] : [];
    this.marks = [FLAG, escape, delimiter, ...(quote === null ? [] : [quote]), ...breaks];
    this.sequences = this.marks.map((mark) => (mark === FLAG ? FLAG : escape + mark));
    if (escapedBreaks) {
      // MySQL escapes only the LF of a CRLF.
      this.marks.push("\r\n");
      this.sequences.push(`\r${escape}\n`);
    }
    this.hiddenBreak =
      breaks.length > 0 ? new RegExp(`${FLAG}[${standIn(this.marks.indexOf("\n", 3))}-\uFDD7]`, "g") : undefined;
    this.pattern = new RegExp(this.sequences.map(escapeRegExp).join("|"), "g");
  }

  hide(text: string): string {
    return text.replace(this.pattern, (found) => FLAG + standIn(this.sequences.indexOf(found)));
  }

  async *hideInChunks(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
    let held = "";
    for await (const chunk of chunks) {
      const text = this.hide(held + decoder.decode(chunk, { stream: true }));
      // Whatever could begin a sequence waits for the next chunk.
      let cut = Math.max(0, text.length - this.sequences[2]!.length - 1);
      while (cut < text.length && !this.sequences.some((sequence) => sequence.startsWith(text.slice(cut)))) cut++;
      held = text.slice(cut);
      yield Buffer.from(text.slice(0, cut));
    }
    yield Buffer.from(held);
  }

  /** Undoes `hide`. */
  unhide(text: string): string {
    return text.replace(STAND_IN, (_, which: string) => this.sequences[which.charCodeAt(0) - 0xfdd1]!);
  }

  hiddenBreaks(cells: string[]): number {
    const { hiddenBreak } = this;
    return hiddenBreak ? cells.reduce((sum, cell) => sum + (cell.match(hiddenBreak)?.length ?? 0), 0) : 0;
  }

  restore(given: string): string {
    const cell = this.always ? given.replaceAll(this.escape, "") : given;
    if (!cell.includes(FLAG)) return cell;
    return cell.replace(STAND_IN, (_, which: string) => this.marks[which.charCodeAt(0) - 0xfdd1]!);
  }
}

import { escapeRegExp } from "../../values/number.js";
import type { Dialect } from "./dialect.js";

/** A noncharacter, and after it one of those that follow, stand in for each escaped mark while cells are split. */
const FLAG = "\uFDD0";
const STAND_IN = /\uFDD0([\uFDD1-\uFDD5])/g;

/**
 * Hides escaped marks from the parser. csv-parse's own `escape` works only inside quotes, and there it also eats
 * the backslash of `C:\dir`.
 */
export class Escapes {
  private readonly marks: string[];
  private readonly sequences: string[];
  private readonly pattern: RegExp;

  /** With `always`, the escape also protects a line feed, and is dropped before any other character. */
  constructor(
    private readonly escape: string,
    { delimiter, quote }: Pick<Dialect, "delimiter" | "quote">,
    private readonly always: boolean = false,
  ) {
    this.marks = [FLAG, escape, delimiter, ...(quote === null ? [] : [quote]), ...(always ? ["\n"] : [])];
    this.sequences = this.marks.map((mark) => (mark === FLAG ? FLAG : escape + mark));
    this.pattern = new RegExp(this.sequences.map(escapeRegExp).join("|"), "g");
  }

  hide(text: string): string {
    return text.replace(this.pattern, (found) => FLAG + String.fromCharCode(0xfdd1 + this.sequences.indexOf(found)));
  }

  async *hideInChunks(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
    let held = "";
    for await (const chunk of chunks) {
      const text = this.hide(held + decoder.decode(chunk, { stream: true }));
      // Whatever could begin a sequence waits for the next chunk.
      let cut = Math.max(0, text.length - this.sequences[2]!.length);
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
    const hidden = this.hide(`${this.escape}\n`);
    return cells.reduce((sum, cell) => (cell.includes(hidden) ? sum + cell.split(hidden).length - 1 : sum), 0);
  }

  restore(given: string): string {
    const cell = this.always ? given.replaceAll(this.escape, "") : given;
    if (!cell.includes(FLAG)) return cell;
    return cell.replace(STAND_IN, (_, which: string) => this.marks[which.charCodeAt(0) - 0xfdd1]!);
  }
}

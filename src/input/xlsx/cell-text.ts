import { digits } from "../../findings/words.js";
import { pastLimit } from "./errors.js";
import { MOST_CELL_CHARACTERS } from "./limits.js";

/** A character that XML cannot hold is written as `_x000D_`, and a text that looks like one starts with `_x005F_`. */
function unescaped(text: string): string {
  if (!text.includes("_x")) return text;
  return text.replace(/_x([\dA-Fa-f]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

/** Collects the text of a cell or of a shared string: a value, plain text, or the runs of rich text. */
export class CellText {
  private whole = "";
  /** Undefined outside an element that holds the cell's text. */
  private run: string | undefined;

  constructor(private readonly file: string) {}

  /** Call it for each element that opens. A phonetic guide (`rPh`) is shown above the text, and is no part of it. */
  open(name: string, parent: string | undefined): void {
    if (name === "v" || (name === "t" && parent !== "rPh")) this.run = "";
  }

  add(text: string): void {
    if (this.run === undefined) return;
    this.run += text;
    if (this.whole.length + this.run.length > MOST_CELL_CHARACTERS)
      throw pastLimit(this.file, `a cell has more than ${digits(MOST_CELL_CHARACTERS)} characters`);
  }

  /** Call it for each element that closes. */
  close(): void {
    if (this.run !== undefined) this.whole += unescaped(this.run);
    this.run = undefined;
  }

  /** Gives the text so far, and starts again. */
  take(): string {
    const { whole } = this;
    this.whole = "";
    return whole;
  }
}

/*
 * The quoting is chosen from the top of a file, and a record further down can put it in doubt. The choice is then made
 * again, on the text from that record on. Another quoting takes over there if it reads the lines above just as they
 * were read, so that no row has to be taken back. Otherwise the file is refused, with the option that reads it.
 */
import { FileError } from "../../../findings/errors.js";
import { escapeRegExp } from "../../../values/number.js";
import { lineBreaks, peek, skipLines } from "../../chunks.js";
import type { TextRow } from "../../format.js";
import type { Tap } from "../fast/scan-records.js";
import { fusedRows, lateQuoting } from "../record-errors.js";
import { splitRecords } from "../records.js";
import { chooseQuoting, type Priors } from "../sniff/quoting.js";
import { parseSample, RECORDS_READ, SAMPLE_BYTES, type Trial } from "../sniff/sample.js";
import type { Sniffed } from "../sniff/sniff.js";
import { evidentlyQuotes } from "../sniff/stray-quotes.js";
import type { SplitOptions, Syntax } from "../syntax.js";
import { doubtAbout, opensCell, type Doubt } from "./doubts.js";
import { fusionOf } from "./fused-rows.js";

/** The first records of the table go in front of the text in doubt, to show what a row looks like. */
const RECORDS_FOR_COMPARISON = 20;

/** So many lines with no need for quotes outweigh one quote that is never closed. */
const MANY_LINES = 1000;

export interface TableText {
  /** The text from the table's first line on. */
  chunks: AsyncIterable<Buffer>;
  /** The same again, to look at a part or to read on to the end. Absent for a pipe. */
  reopen?: (purpose: "look" | "read") => AsyncIterable<Buffer>;
  /** It and `sniffed` are updated when another quoting takes over. */
  syntax: Syntax;
  sniffed: Sniffed;
  priors: Priors;
  limits: SplitOptions;
  tap: Tap;
}

/** A record in doubt, or one that the parser could not finish. */
type Stop = { line: number } & ({ doubt: Doubt; cells: string[] } | { doubt: "unclosed"; error: FileError });

async function textAt(chunks: AsyncIterable<Buffer>): Promise<string> {
  const iterator = chunks[Symbol.asyncIterator]();
  try {
    const { head, complete } = await peek({ [Symbol.asyncIterator]: () => iterator }, SAMPLE_BYTES);
    const text = head.toString("utf8", 0, SAMPLE_BYTES);
    return complete ? text : text.slice(0, Math.max(text.lastIndexOf("\n"), text.lastIndexOf("\r")) + 1);
  } finally {
    await iterator.return?.();
  }
}

async function chooseAgain(table: TableText, { line, doubt }: Stop): Promise<Trial> {
  const { reopen, syntax, priors, limits } = table;
  const above = line - limits.firstLine;
  const top = parseSample(
    { text: await textAt(reopen!("look")), complete: true },
    syntax,
    RECORDS_FOR_COMPARISON,
  ).records;
  const rows = top.filter((record) => record.line <= above).map(({ raw }) => `${raw}\n`);
  const text = rows.join("") + (await textAt(skipLines(reopen!("look"), above)));
  const loneQuoteIsText = doubt === "fused" || above >= MANY_LINES;
  const recorded = { quote: [syntax.quote], escape: [syntax.escape] };
  const again = { options: priors.options, recorded, loneQuoteIsText };
  return chooseQuoting({ text, complete: true }, syntax.delimiter, again, RECORDS_READ);
}

/** Whether the two would read any of the text above `line` differently. */
async function differAbove({ reopen, syntax, limits }: TableText, other: Trial, line: number): Promise<boolean> {
  const { delimiter, quote, escape } = syntax;
  const escaped = ["\\", delimiter, other.quote ?? delimiter].map(escapeRegExp).join("|");
  const patterns = [
    other.quote !== quote && opensCell([quote, other.quote], delimiter),
    other.escape !== escape && new RegExp(`\\\\(?:${escaped})`),
    !other.escapedBreaks !== !syntax.escapedBreaks && /\\[\r\n]/,
  ].filter((pattern) => pattern !== false);
  const decoder = new TextDecoder();
  let [text, differ] = ["\n", false];
  const look = (skipped: Buffer): void => {
    // The end of the last chunk stays, since a match can span two.
    text = text.slice(-100) + decoder.decode(skipped, { stream: true });
    differ ||= patterns.some((pattern) => pattern.test(text));
  };
  const rest = skipLines(reopen!("look"), line - limits.firstLine, look);
  await rest.next();
  await rest.return(undefined);
  return differ;
}

/** Settles a doubt: true when another quoting takes over, and false when this one stays. Throws when neither can. */
async function changesQuoting(table: TableText, stop: Stop): Promise<boolean> {
  const { syntax, sniffed, limits } = table;
  const { watch } = sniffed;
  const refusal = (quotes: boolean): FileError | undefined => {
    if (stop.doubt !== "fused") return stop.doubt === "unclosed" ? stop.error : undefined;
    return fusedRows(limits, stop.line, stop.line + lineBreaks(stop.cells.join()), syntax.quote!, quotes);
  };
  watch.unseen = watch.unseen.filter((sign) => sign !== stop.doubt);
  const chosen = table.reopen && !limits.strict ? await chooseAgain(table, stop) : undefined;
  if (chosen && chosen.quote === syntax.quote && watch.fused === "likely" && evidentlyQuotes(chosen)) {
    watch.fused = "sure";
    if (stop.doubt === "fused" && fusionOf(stop.cells, watch) === "likely") return false;
  }
  const quotes = watch.fused === "sure";
  const { quote, escape, escapedBreaks } = chosen ?? syntax;
  const same = quote === syntax.quote && escape === syntax.escape && !escapedBreaks === !syntax.escapedBreaks;
  if (chosen && !same && !(quotes && quote !== syntax.quote)) {
    if (!(await differAbove(table, chosen, stop.line))) {
      Object.assign(syntax, { quote, escape, escapedBreaks });
      Object.assign(sniffed.dialect, { quote, escape });
      watch.quote = quote;
      return true;
    }
    if (escape !== syntax.escape) throw lateQuoting(limits, stop.line, { escape });
    if (quote === null && stop.doubt !== "fused") throw lateQuoting(limits, stop.line, { quote });
  }
  const error = refusal(quotes);
  if (error) throw error;
  return false;
}

/** Passes on records until another quoting takes over, and returns the line where it does. */
async function* whileQuotingHolds(
  table: TableText,
  batches: AsyncIterable<TextRow[]>,
): AsyncGenerator<TextRow[], number | undefined> {
  try {
    for await (const batch of batches) {
      let passed = 0;
      for (let at = 0; at < batch.length; at++) {
        const { cells, line } = batch[at]!;
        const doubt = doubtAbout(cells, table.sniffed.watch, batch[at + 1]?.line !== line + 1);
        if (!doubt) continue;
        if (at > passed) yield batch.slice(passed, at);
        passed = at;
        if (await changesQuoting(table, { doubt, cells, line })) return line;
      }
      yield passed === 0 ? batch : batch.slice(passed);
    }
    return undefined;
  } catch (error) {
    const { unclosed } = table.tap;
    if (!(error instanceof FileError) || error !== unclosed?.error) throw error;
    await changesQuoting(table, { doubt: "unclosed", error, line: unclosed.line });
    return unclosed.line;
  }
}

/** The records of a table, in batches. */
export async function* tableRecords(table: TableText): AsyncGenerator<TextRow[]> {
  const { syntax, limits, tap, reopen } = table;
  let [chunks, firstLine] = [table.chunks, limits.firstLine];
  for (let changes = 0; ; changes++) {
    const line = yield* whileQuotingHolds(table, splitRecords(chunks, { ...syntax }, { ...limits, firstLine }, tap));
    if (line === undefined) return;
    // Two quotings could otherwise hand one record back and forth for ever.
    if (changes > 0 && line === firstLine) table.reopen = undefined;
    tap.nextLine = undefined;
    [chunks, firstLine] = [skipLines(reopen!("read"), line - limits.firstLine), line];
  }
}

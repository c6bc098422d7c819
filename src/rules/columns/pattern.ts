import * as z from "zod";
import type { DeclarationProblem } from "../../contract/declared-values.js";
import { cellCheck, textOnlyProblems } from "./cell-check.js";
import type { ColumnRule, RowCheck } from "../rule.js";
import { PatternAutomaton } from "./pattern-automaton.js";

const options = {
  /** A regular expression in RE2 syntax that the whole value must match. */
  pattern: z.string().optional(),
};

/** Compiles a `pattern` to a test of the whole value that runs in linear time. */
export async function compilePattern(pattern: string): Promise<(text: string) => boolean> {
  const compiled = await compile(pattern);
  return (text) => compiled.testExact(text);
}

/** Kept, since each part of a file, and each small file, starts its checks anew. */
const compiledPatterns = new Map<string, { testExact(text: string): boolean }>();
const automata = new Map<unknown, PatternAutomaton | undefined>();

function automatonOf(compiled: unknown): PatternAutomaton | undefined {
  if (!automata.has(compiled)) automata.set(compiled, PatternAutomaton.of(compiled));
  return automata.get(compiled);
}

async function compile(pattern: string): Promise<{ testExact(text: string): boolean }> {
  if (!compiledPatterns.has(pattern)) compiledPatterns.set(pattern, (await import("re2js")).RE2JS.compile(pattern));
  return compiledPatterns.get(pattern)!;
}

/** Why a pattern does not compile, if it does not. */
export async function patternProblem(pattern: string): Promise<string | undefined> {
  try {
    await compilePattern(pattern);
    return undefined;
  } catch (error) {
    return `${(error as Error).message}. Patterns use RE2 syntax, which runs in linear time and so does not support lookahead, lookbehind or backreferences`;
  }
}

export const patternRule: ColumnRule<typeof options> = {
  place: "column",
  options,
  fields: options,
  problems: (set) => textOnlyProblems(set, "pattern"),

  async syntaxProblems({ pattern }): Promise<DeclarationProblem[]> {
    const message = pattern === undefined ? undefined : await patternProblem(pattern);
    return message === undefined ? [] : [{ field: "pattern", message }];
  },

  check(column, context): Promise<RowCheck> | undefined {
    if (column.pattern === undefined) return undefined;
    const test = {
      code: "pattern_violation",
      constraints: ["pattern"],
      failure: `not of the pattern ${column.pattern}`,
    } as const;
    return compile(column.pattern).then((compiled) => {
      // In a column of another type, a cell that does not fit passes whatever its text.
      const automaton = context.isPart && column.type === "string" ? automatonOf(compiled) : undefined;
      const testBatch: RowCheck["testBatch"] = automaton && ((batch): void => automaton.testBatch(batch, column.index));
      return cellCheck(column, context, { ...test, holds: (text) => compiled.testExact(text), testBatch });
    });
  },

  // Whether one pattern allows all that another does is not worked out, so any change may break both ways.
  compare: () => "incompatible",
};

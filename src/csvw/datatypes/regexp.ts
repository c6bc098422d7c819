import { createContext, Script } from "node:vm";

/** Whether a text matches; undefined once the expression has used up its time. */
export type Matcher = (text: string) => boolean | undefined;

const BUDGET_MS = 2000;
/** What each text adds back to the budget, so that a long file of quick matches never exhausts it. */
const ALLOWANCE_MS = 2;
const REMEMBERED = { texts: 10_000, length: 200 };

const SPACES = "\\t-\\r \\xA0\\x{1680}\\x{2000}-\\x{200A}\\x{2028}\\x{2029}\\x{202F}\\x{205F}\\x{3000}\\x{FEFF}";
const TOKENS = /\\u(?![dD][89a-fA-F])[\da-fA-F]{4}|\\x[\da-fA-F]{2}|\\[pP]\{[A-Z][a-z]?\}|\\[^]|\[\^?\]?|[^]/gu;

/** An ECMAScript expression, in Unicode mode where its syntax allows; undefined when it is invalid. */
export function ecmaScript(pattern: string): RegExp | undefined {
  for (const flags of ["u", ""]) {
    try {
      return new RegExp(pattern, flags);
    } catch {
      // Escapes such as `\-` are valid only without the flag.
    }
  }
  return undefined;
}

function escapeForRe2(token: string, inClass: boolean, unicode: boolean): string | undefined {
  const letter = token[1]!;
  if (token.length > 2 && letter === "u") return `\\x{${token.slice(2)}}`;
  if (token.length > 2) return letter === "x" || (unicode && /p/i.test(letter)) ? token : undefined;
  if (letter === "s") return inClass ? SPACES : `[${SPACES}]`;
  if (letter === "S") return inClass ? undefined : `[^${SPACES}]`;
  return /[dDwWfnrtv!-/:-@[-`{-~]/.test(letter) || (!inClass && /b/i.test(letter)) ? token : undefined;
}

/** The same expression in RE2's syntax; undefined where RE2 would read it otherwise. */
export function forRe2(pattern: string, unicode: boolean): string | undefined {
  let inClass = false;
  let source = "";
  for (const [token] of pattern.matchAll(TOKENS)) {
    let translated: string | undefined = token;
    if (token.startsWith("\\")) translated = escapeForRe2(token, inClass, unicode);
    else if (token.startsWith("[")) {
      translated = token.endsWith("]") ? undefined : inClass ? `\\${token}` : token;
      inClass = true;
    } else if (token === "]") inClass = false;
    else if (token === "." && !inClass) translated = "[^\\n\\r\\x{2028}\\x{2029}]";
    if (translated === undefined) return undefined;
    source += translated;
  }
  return source;
}

async function linearMatcher(pattern: string, unicode: boolean): Promise<Matcher | undefined> {
  const source = forRe2(pattern, unicode);
  if (source === undefined) return undefined;
  const { RE2JS } = await import("re2js");
  try {
    const compiled = RE2JS.compile(source);
    return (text) => compiled.test(text);
  } catch {
    // RE2 has no look-around, and no count above 1,000.
    return undefined;
  }
}

/** Runs JavaScript's backtracking engine with a time limit. The expression is passed as a value, never as code. */
export function boundedMatcher(expression: RegExp, budget: number): Matcher {
  const context = createContext({ expression, text: "" });
  const script = new Script("expression.test(text)");
  const known = new Map<string, boolean>();
  let left = budget;
  return (text) => {
    if (known.has(text) || left <= 0) return known.get(text);
    context.text = text;
    const start = performance.now();
    try {
      const matches = script.runInContext(context, { timeout: Math.ceil(left) }) === true;
      left = Math.min(budget, left + ALLOWANCE_MS - (performance.now() - start));
      if (known.size < REMEMBERED.texts && text.length <= REMEMBERED.length) known.set(text, matches);
      return matches;
    } catch {
      left = 0;
      return undefined;
    }
  };
}

/**
 * Compiles a valid `format`. Publishers write `[a-z]{2}` for two letters and `^http` for a prefix, so an expression
 * describes the whole value unless it has an anchor of its own.
 */
export async function formatMatcher(format: string): Promise<Matcher> {
  const anchored = /[$^]/.test(format.replace(/\\[^]|\[(?:\\[^]|[^\\\]])*\]/g, ""));
  const pattern = anchored ? format : `^(?:${format})$`;
  const expression = ecmaScript(pattern)!;
  return (await linearMatcher(pattern, expression.unicode)) ?? boundedMatcher(expression, BUDGET_MS);
}

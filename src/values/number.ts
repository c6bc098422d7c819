/** The separators and literal text of a number pattern. Padding and digit counts are deliberately absent. */
export interface NumberStyle {
  group: string | null;
  /** Whether groups above the thousands have two digits, as in `12,34,567`. */
  lakh: boolean;
  decimal: "." | ",";
  prefix: string;
  suffix: string;
  /** Whether negative numbers have a true minus sign (U+2212), as in the pattern `0.#;−0.#`. */
  trueMinus?: boolean;
  /** Whether spaces or tabs may stand around the number, as in the pattern `0.#@padded`. */
  padded?: boolean;
}

interface ParsedNumber {
  /** The number in the plain format, with every digit kept. */
  plain: string;
  /** Whether it is written with no fraction, exponent or percent sign. */
  whole: boolean;
}

export const PLAIN_NUMBER: NumberStyle = { group: null, lakh: false, decimal: ".", prefix: "", suffix: "" };

const PATTERN =
  /^([^#0\p{L}]*|[^#0]*'[^#0]*)([#0](?:[#0,.' \u00a0\u202f]*[#0])?)(?:E\+?[#0]+)?([^#0\p{L}]*|[^#0]*'[^#0]*)$/u;
const GROUPS: Record<string, string> = { ",": ",", ".": "\\.", " ": "[ \\u00a0\\u202f]", "'": "['\u2019]" };
/** How many places each sign moves the decimal point. */
export const SHIFTS: Record<string, number> = { "%": 2, "‰": 3 };
const PADDED = "@padded";

/** Whether the prefix or suffix makes every number negative, as in `0.#-` and `(0.#)`. */
export function isNegative({ prefix, suffix }: NumberStyle): boolean {
  const bracketed = /\([^)]*$/.test(prefix) && /^[^(]*\)/.test(suffix);
  // These dashes are not signs: `ID-5`, `+/-5`, `5-day`, and the whole amounts `5,-`, `5.--` and `5/-`.
  return bracketed || /(?<![\p{L}/])[-−–]/u.test(prefix) || /(?<![-−–.,/])[-−–](?!\p{L})/u.test(suffix);
}

/** How many places a percent or per mille sign moves the decimal point. */
export function shiftOf(style: NumberStyle): number {
  const bare = (affix: string): string => (isNegative(style) ? affix.replace(/[-−–()]/g, "") : affix).trim();
  return SHIFTS[bare(style.suffix)] ?? SHIFTS[bare(style.prefix)] ?? 0;
}

/** Reads a pattern such as `#,##0.#`, `#.##0,00 €` or `0.#%`, whose separators are the literal ones. */
export function numberStyle(pattern: string): NumberStyle | undefined {
  if (pattern.endsWith(PADDED)) {
    const style = numberStyle(pattern.slice(0, -PADDED.length));
    return style && { ...style, padded: true };
  }
  const [positive = "", negative, ...rest] = pattern.split(";");
  if (negative !== undefined) {
    const style = rest.length === 0 && negative === `−${positive}` ? numberStyle(positive) : undefined;
    return style && { ...style, trueMinus: true };
  }
  const match = PATTERN.exec(pattern);
  if (!match) return undefined;
  const body = match[2]!.replace(/[\u00a0\u202f]/g, " ");
  const layout = /^(?:#+([,.' ])(?:([#0]{2,3})\1)?[#0]{3}|[#0]+)(?:([.,])[#0]+)?$/.exec(body);
  if (!layout || (layout[1] !== undefined && layout[1] === layout[3])) return undefined;
  const group = layout[1] ?? null;
  const decimal = layout[3] ?? (group === "." || group === " " ? "," : ".");
  return {
    group,
    lakh: layout[2]?.length === 2,
    decimal: decimal === "," ? "," : ".",
    prefix: match[1]!.replaceAll("'", ""),
    suffix: match[3]!.replaceAll("'", ""),
  };
}

/** The canonical pattern of a style. */
export function numberPattern(style: NumberStyle, whole: boolean = false): string {
  const { group, decimal } = style;
  const integer = group === null ? "0" : `#${group}${style.lakh ? `##${group}` : ""}##0`;
  const implied = group === "." || group === " " ? "," : ".";
  const literal = (text: string): string => text.replace(/\p{L}+/gu, "'$&'");
  const fraction = whole && decimal === implied ? "" : `${decimal}#`;
  const positive = literal(style.prefix) + integer + fraction + literal(style.suffix);
  return (style.trueMinus ? `${positive};−${positive}` : positive) + (style.padded ? PADDED : "");
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

export function numberParser(style: NumberStyle): (text: string) => ParsedNumber | undefined {
  const group = style.group === null ? undefined : GROUPS[style.group];
  const grouped = style.lakh ? `[1-9]\\d?(?:${group}\\d{2})*${group}\\d{3}` : `[1-9]\\d{0,2}(?:${group}\\d{3})+`;
  const affix = (text: string): string => escapeRegExp(text.trim());
  const gap = "[ \\u00a0\\u202f]?";
  // `5.` is how Fortran and NumPy write a whole float; nothing writes `5,`.
  const decimals = style.decimal === "." ? "\\.(\\d*)" : ",(\\d+)";
  const padding = style.padded ? "[ \\t]*" : "";
  const expression = new RegExp(
    `^${padding}([+-]?)${style.prefix ? `${affix(style.prefix)}${gap}(-?)` : "()"}(${group ? `${grouped}|` : ""}\\d*)` +
      `(?:${decimals})?(?:[eE]([+-]?\\d{1,4}))?${style.suffix ? gap + affix(style.suffix) : ""}${padding}$`,
  );
  const [shift, negative] = [shiftOf(style), isNegative(style)];
  return (text) => {
    const match = expression.exec(style.trueMinus ? text.replaceAll("−", "-") : text);
    if (!match) return undefined;
    const [, sign, innerSign, integer, fraction, exponent] = match;
    if ((!integer && !fraction) || (sign && innerSign)) return undefined;
    const power = Number(exponent ?? 0) - shift;
    return {
      plain:
        (negative || sign === "-" || innerSign ? "-" : "") +
        ((group ? integer!.replace(/\D/g, "") : integer) || "0") +
        (fraction ? `.${fraction}` : "") +
        (power === 0 ? "" : `e${power}`),
      whole: fraction === undefined && exponent === undefined && shift === 0,
    };
  };
}

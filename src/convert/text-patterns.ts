/* Types that a contract holds as strings, and checks with a pattern in RE2 syntax. */
import type { Lose } from "./imported.js";

interface TextType {
  pattern: string;
  /** How the pattern differs from the type, where it does. */
  gap?: string;
}

export const NUMBER_TEXT = "[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?";
const YEAR = "-?([1-9]\\d{4,}|\\d{4})";
const MONTH = "(0[1-9]|1[0-2])";
const DAY = "(0[1-9]|[12]\\d|3[01])";
const ZONE = "(Z|[+-]((0\\d|1[0-3]):[0-5]\\d|14:00))?";
const SECONDS = "\\d+(\\.\\d+)?S";
const CLOCK = `T(\\d+H(\\d+M)?(${SECONDS})?|\\d+M(${SECONDS})?|${SECONDS})`;
const DURATION = `-?P((\\d+Y(\\d+M)?(\\d+D)?|\\d+M(\\d+D)?|\\d+D)(${CLOCK})?|${CLOCK})`;
const BASE64 = "([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?";
const LONGITUDE = "[+-]?0*(180(\\.0*)?|(1[0-7]\\d|\\d?\\d)(\\.\\d*)?|\\.\\d+)";
const LATITUDE = "[+-]?0*(90(\\.0*)?|[0-8]?\\d(\\.\\d*)?|\\.\\d+)";
const POINT = `\\s*${LONGITUDE}\\s*,\\s*${LATITUDE}\\s*`;
const [LON, LAT] = [`\\s*"lon"\\s*:\\s*${LONGITUDE}\\s*`, `\\s*"lat"\\s*:\\s*${LATITUDE}\\s*`];
const NO_EXPONENT = "a coordinate cannot have an exponent";
const JSON_OBJECT: TextType = { pattern: "(?s)\\s*\\{.*\\}\\s*", gap: "only its braces are checked" };

/** By the name of a type, of a string's format, or of both for a geopoint. */
export const TABLE_SCHEMA_TEXTS: ReadonlyMap<string, TextType> = new Map([
  ["uuid", { pattern: "[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}" }],
  ["binary", { pattern: BASE64 }],
  ["email", { pattern: "[^@\\s]+@[^@\\s.]+(\\.[^@\\s.]+)+", gap: "only the form name@host.domain is checked" }],
  ["uri", { pattern: "[A-Za-z][A-Za-z0-9+.-]*:\\S*", gap: "only that it has a scheme and no space is checked" }],
  ["yearmonth", { pattern: `\\d{4}-${MONTH}` }],
  ["duration", { pattern: DURATION }],
  ["geopoint", { pattern: POINT, gap: NO_EXPONENT }],
  ["geopoint array", { pattern: `\\[${POINT}\\]`, gap: NO_EXPONENT }],
  ["geopoint object", { pattern: `\\{(${LON},${LAT}|${LAT},${LON})\\}`, gap: NO_EXPONENT }],
  ["array", { pattern: "(?s)\\s*\\[.*\\]\\s*", gap: "only its brackets are checked" }],
  ["object", JSON_OBJECT],
  ["geojson", JSON_OBJECT],
]);

/** By the name of a datatype of CSVW. */
export const XML_SCHEMA_TEXTS: ReadonlyMap<string, TextType> = new Map([
  ["gYear", { pattern: YEAR + ZONE }],
  ["gYearMonth", { pattern: `${YEAR}-${MONTH}${ZONE}` }],
  ["gMonth", { pattern: `--${MONTH}${ZONE}` }],
  ["gMonthDay", { pattern: `--${MONTH}-${DAY}${ZONE}`, gap: "every month may have 31 days" }],
  ["gDay", { pattern: `---${DAY}${ZONE}` }],
  ["duration", { pattern: DURATION }],
  ["dayTimeDuration", { pattern: `-?P(\\d+D(${CLOCK})?|${CLOCK})` }],
  ["yearMonthDuration", { pattern: "-?P(\\d+Y(\\d+M)?|\\d+M)" }],
  ["hexBinary", { pattern: "([0-9a-fA-F]{2})*" }],
  ["base64Binary", { pattern: BASE64, gap: "it cannot have spaces" }],
  ["language", { pattern: "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*" }],
]);

/** The pattern for a type, with a note on what it leaves unchecked. */
export function patternFor(kind: string, texts: ReadonlyMap<string, TextType>, lose: Lose): string | undefined {
  const { pattern, gap } = texts.get(kind) ?? { gap: "its values go unchecked" };
  if (gap) lose(`${kind} is held as a string, and ${gap}`);
  return pattern;
}

import { UsageError } from "../findings/errors.js";
import { quoted } from "../findings/words.js";
import { canonicalMoment } from "../values/moment.js";
import { ISO } from "../values/temporal.js";

/** The instant of an ISO 8601 text, in UTC unless it has a zone. A date alone is its first or its last instant. */
export function instantOf(text: string, edge: "start" | "end"): number | undefined {
  const day = ISO.date(text);
  const moment = day ?? ISO.datetime(text.replace(" ", "T").replace(" ", ""));
  if (!moment) return undefined;
  const utc = canonicalMoment(moment);
  return Date.parse(utc.includes("T") ? `${utc}Z` : utc) + (day && edge === "end" ? 86_399_999 : 0);
}

export function parseDateFlag(flag: string, text: string | undefined, edge: "start" | "end"): number | undefined {
  if (text === undefined) return undefined;
  const instant = instantOf(text, edge);
  if (instant !== undefined) return instant;
  const hint = "Write it like 2024-03-01 or 2024-03-01T12:00:00+01:00.";
  throw new UsageError(`${flag} ${quoted(text)} is not a date.`, hint);
}

import { canonicalFraction, secondsOf } from "./moments.js";
import type { ValueSpace } from "./value-space.js";

/** Months and seconds are kept separate, since a month has no fixed length. */
interface Duration {
  negative: boolean;
  months: bigint;
  seconds: bigint;
  fraction: string;
}

const DURATION =
  /^(-?)P(?!$)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?!$)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)(?:\.(\d+))?S)?)?$/;
const FORBIDDEN: Record<string, RegExp> = { dayTimeDuration: /^[^T]*[YM]/, yearMonthDuration: /[DT]/ };
/** XML Schema orders two durations only when they end in the same order from the start of each of these months. */
const STARTS: [year: number, month: number][] = [
  [1696, 9],
  [1697, 2],
  [1903, 3],
  [1903, 7],
];

function parse(text: string): Duration {
  const match = DURATION.exec(text)!;
  const count = (group: number): bigint => BigInt(match[group] ?? 0);
  return {
    negative: match[1] === "-",
    months: count(2) * 12n + count(3),
    seconds: ((count(4) * 24n + count(5)) * 60n + count(6)) * 60n + count(7),
    fraction: canonicalFraction(match[8] ?? ""),
  };
}

function canonical(text: string): string {
  const { negative, months, seconds, fraction } = parse(text);
  const part = (count: bigint, unit: string): string => (count ? `${count}${unit}` : "");
  const date = part(months / 12n, "Y") + part(months % 12n, "M") + part(seconds / 86_400n, "D");
  const time =
    part((seconds / 3600n) % 24n, "H") +
    part((seconds / 60n) % 60n, "M") +
    (fraction ? `${seconds % 60n}.${fraction}S` : part(seconds % 60n, "S"));
  return date || time ? `${negative ? "-" : ""}P${date}${time && `T${time}`}` : "PT0S";
}

/** The seconds that a duration lasts from each of `STARTS`. */
function spans(text: string): number[] {
  const { negative, months, seconds, fraction } = parse(text);
  const sign = negative ? -1 : 1;
  return STARTS.map(([year, month]) => {
    const end = secondsOf({ year: year + sign * Number(months / 12n), month: month + sign * Number(months % 12n) });
    return end - secondsOf({ year, month }) + sign * Number(`${seconds}.${fraction}`);
  });
}

export function durationSpace(base: string): ValueSpace {
  return {
    read: (text) => (DURATION.test(text) && !FORBIDDEN[base]?.test(text) ? text : undefined),
    canonical: (text) => (base === "yearMonthDuration" ? canonical(text).replace("PT0S", "P0M") : canonical(text)),
    key: canonical,
    compareWith: (bound) => {
      const limits = spans(bound);
      return (text) => {
        const orders = spans(text).map((span, at) => Math.sign(span - limits[at]!));
        return orders.every((order) => order === orders[0]) ? orders[0]! : NaN;
      };
    },
  };
}

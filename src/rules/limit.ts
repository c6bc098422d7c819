// A limit on rows: a count, or a share such as "10%".
import { directionOf, type Direction } from "./direction.js";

export type Share = `${number}%`;
export type Limit = number | Share;

const MILLION = 1_000_000;

/** A share in millionths of a percent, which is a whole number. */
function millionths(share: Share): number {
  return Math.round(parseFloat(share) * MILLION);
}

/** Whether `part` of `whole` is more than the limit allows. It is exact, so that 7 of 100 is not more than "7%". */
export function exceeds(limit: Limit, part: number | bigint, whole: number | bigint): boolean {
  if (typeof limit === "number") return part > limit;
  return BigInt(part) * BigInt(100 * MILLION) > BigInt(millionths(limit)) * BigInt(whole);
}

/** A higher limit is wider. Between a count and a share it depends on the number of rows, unless one is zero. */
export function limitDirection(from: Limit, to: Limit): Direction {
  const [was, now] = [from, to].map((limit) => (typeof limit === "number" ? limit : millionths(limit)));
  if (typeof from !== typeof to && was !== 0 && now !== 0) return "incompatible";
  return directionOf(now! > was!, now! < was!);
}

/** What a change does to the data that is allowed: it lets more in, keeps more out, does both, or does neither. */
export type Direction = "wider" | "narrower" | "incompatible" | "harmless";

export function directionOf(allowsMore: boolean, refusesMore: boolean): Direction {
  return allowsMore ? (refusesMore ? "incompatible" : "wider") : refusesMore ? "narrower" : "harmless";
}

/** The direction of a change from one list of allowed things to another. */
export function listDirection<T>(from: readonly T[], to: readonly T[]): Direction {
  const [before, after] = [new Set(from), new Set(to)];
  const added = to.some((item) => !before.has(item));
  const removed = from.some((item) => !after.has(item));
  return directionOf(added, removed);
}

/** The direction of several changes made together. */
export function joinDirections(directions: readonly Direction[]): Direction {
  const has = (direction: Direction): boolean => directions.includes(direction) || directions.includes("incompatible");
  return directionOf(has("wider"), has("narrower"));
}

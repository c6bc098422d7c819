// Whether the keys of an object are names of fields, or data such as ids and users.

/** What the records show of one key. */
export interface KeyUse {
  key: string;
  /** How many objects have it. */
  count: number;
  /** What its values are, such as `number` or `object`. Empty while they were all null. */
  kind: string;
}

/** Keys that name a person or a thing, and no field. */
const IDENTIFIER = new RegExp(
  [
    "^[^@\\s]+@[^@\\s]+\\.\\w+$",
    "[\\da-f]{8}(?:-[\\da-f]{4}){3}-[\\da-f]{12}",
    "^(?:0x)?(?=[a-f]*\\d)[\\da-f]{16,}$",
    "^(?:user|customer|account|member|uid)[_:-]?\\d{2,}$",
    "^\\d{1,3}(?:\\.\\d{1,3}){3}",
    "^\\+?\\d[\\d -]{10,}$(?<!^\\d{4}-\\d\\d-\\d\\d.*)",
  ].join("|"),
  "i",
);
/** Keys that are values. A wide table may still have them as its columns, as in one for each year. */
const VALUE =
  /^[+-]?\d[\d.,:/ TZ+-]*$|^\d{4}-?[QW]\d+$|^[a-z]+:\/\/|^\/.|^[a-z]{0,12}[_:#-]?\d{4,}$|^-?(?=(?:[a-z]*\d+[a-z]){2})[a-z\d]{9,}$/i;
const NUMBERED = /^(\D*)\d+$/;
/** No rule looks at more of a key than this, so that none is slow. */
const LONGEST_KEY = 200;

/** An object with more keys that come and go than this is a map, whatever they look like. */
export const MOST_LOOSE_KEYS = 1000;

function share(keys: readonly KeyUse[], test: (use: KeyUse) => boolean): number {
  return keys.filter(test).length / keys.length;
}

/** The text that most of them have, and the share that have it. */
function commonest(texts: readonly string[]): { text: string; share: number } {
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  let best = { text: "", share: texts.length === 0 ? 1 : 0 };
  for (const [text, count] of counts)
    if (count / texts.length > best.share) best = { text, share: count / texts.length };
  return best;
}

function isIdentifier({ key }: KeyUse): boolean {
  return IDENTIFIER.test(key.slice(0, LONGEST_KEY));
}

function isValue(use: KeyUse): boolean {
  return isIdentifier(use) || VALUE.test(use.key.slice(0, LONGEST_KEY));
}

function usualKind(keys: readonly KeyUse[]): { text: string; share: number } {
  return commonest(keys.map(({ kind }) => kind).filter(Boolean));
}

/** The signs that the rules below weigh. */
function measure(
  keys: readonly KeyUse[],
  objects: number,
): Record<"repeats" | "fill", number> & Record<"alike" | "numbered", boolean> {
  const repeats = keys.reduce((sum, { count }) => sum + count, 0) / keys.length;
  const stems = keys.map(({ key }) => NUMBERED.exec(key.slice(0, LONGEST_KEY))?.[1] ?? key);
  return {
    // In how many objects a key is on average, and the share of all objects that this is.
    repeats,
    fill: repeats / objects,
    alike: usualKind(keys).share >= 0.9,
    numbered: commonest(stems).share >= 0.9,
  };
}

function isSteady({ count }: KeyUse, objects: number): boolean {
  return count >= 0.9 * objects;
}

/** Whether all the keys of an object that is nested in `objects` records are data. */
export function isMap(keys: readonly KeyUse[], objects: number): boolean {
  if (keys.length === 0) return false;
  if (keys.length > MOST_LOOSE_KEYS || share(keys, isIdentifier) >= 0.5 || share(keys, isValue) >= 0.8) return true;
  const { repeats, fill, alike, numbered } = measure(keys, objects);
  if (!alike) return keys.length >= 50 && repeats < 2 && fill < 0.25;
  if (keys.length > 100 || (numbered && keys.length >= (fill < 0.6 ? 3 : 30))) return true;
  if (keys.length >= 20 && usualKind(keys).text === "object") return true;
  if (keys.some((use) => isSteady(use, objects))) return keys.length >= 30 && fill < 0.25;
  return (keys.length >= 4 && repeats < 1.5) || (keys.length >= 8 && fill <= 0.3) || keys.length >= 30;
}

/**
 * The keys that are data, in an object that has fields too, such as a record. It takes more to show this than to show
 * a map, since a table may be wide and sparse. `keys` leaves out those that are known to be fields.
 */
export function strayKeys(keys: readonly KeyUse[], objects: number): KeyUse[] {
  const loose = keys.filter((use) => isIdentifier(use) || !isSteady(use, objects));
  if (loose.length === 0) return [];
  const { repeats, fill, alike, numbered } = measure(loose, objects);
  const values = share(loose, isValue) >= 0.8;
  const areData =
    loose.length > MOST_LOOSE_KEYS ||
    share(loose, isIdentifier) >= 0.5 ||
    (values && ((loose.length >= 4 && repeats < 1.5) || (loose.length >= 20 && fill < 0.1))) ||
    ((alike || numbered) && ((loose.length >= 30 && repeats < 2) || (loose.length >= 200 && fill < 0.1)));
  return areData ? loose : loose.filter(isIdentifier);
}

/** Whether an object that `isMap` also has fields: keys that are always there, with values unlike the others'. */
export function hasFields(keys: readonly KeyUse[], objects: number): boolean {
  const { text } = usualKind(keys);
  return objects > 1 && keys.some((use) => isSteady(use, objects) && ![text, ""].includes(use.kind) && !isValue(use));
}

/* The vocabulary's kinds of property, and how each treats a value that is not permitted. */
import type { Json } from "../../findings/finding.js";
import { nearest } from "../../findings/nearest.js";
import { expandPrefix } from "../context.js";
import type { CsvwColumn } from "../model.js";
import { isAbsolute, resolveUrl } from "../urls.js";
import { commonValue, identifier, refuseKeyword } from "./common.js";
import { applyContext, loadExisting, readDocument } from "./document.js";
import { A_LANGUAGE, isLanguage } from "./language.js";
import { isObject, shown, type JsonObject, type Place } from "./place.js";

/** Checks and normalises a value. Undefined means: as if the property were absent. */
export type Kind<T> = (value: unknown, place: Place) => T | undefined | Promise<T | undefined>;
export type Reader<T> = (object: JsonObject, place: Place) => Promise<T>;
/** The properties that a description may have, and the kind of each. */
export type Kinds<T> = { [Key in keyof T]-?: Kind<T[Key]> };
export type Described<T> = Partial<T> & { id?: string; common: [string, Json][] };

export function invalid<T = undefined>(value: unknown, place: Place, wanted: string, fallback?: T): T {
  const outcome = fallback === undefined ? "it is ignored" : `${JSON.stringify(fallback)} is used instead`;
  place.warn(`is ${shown(value)}, so ${outcome}`, `Give ${wanted}.`);
  return fallback as T;
}

export function atomic<T>(wanted: string, permits: (value: unknown) => boolean, fallback?: T): Kind<T> {
  return (value, place) => (permits(value) ? (value as T) : invalid(value, place, wanted, fallback));
}

export function isText(value: unknown): value is string {
  return typeof value === "string";
}

export function isFilled(value: unknown): value is string {
  return isText(value) && value !== "";
}

export const FLAG: Kind<boolean> = atomic("true or false", (value) => typeof value === "boolean");
export const COUNT: Kind<number> = atomic(
  "a whole number, 0 or more",
  (value) => Number.isInteger(value) && Number(value) >= 0,
);
export const FILLED: Kind<string> = atomic("a string that is not empty", isFilled);
export const FILLED_OR_NULL: Kind<string | null> = (value, place) => (value === null ? null : FILLED(value, place));

export function oneOf<T>(values: T[]): Kind<T> {
  return atomic(`one of ${values.map(shown).join(", ")}`, (value) => values.includes(value as T));
}

/** One string, or an array of them. */
export function strings(value: unknown, place: Place): string[] | undefined {
  if (Array.isArray(value))
    return value.filter((item, at): item is string => isText(item) || invalid(item, place.at(at), "a string"));
  return isText(value) ? [value] : invalid(value, place, "a string, or an array of strings");
}

export function link(value: unknown, place: Place): string {
  const url = isText(value) ? resolveUrl(value, place.scope.base) : undefined;
  return url ?? link(invalid(value, place, "a URL", ""), place);
}

export function naturalLanguage(value: unknown, place: Place): CsvwColumn["titles"] {
  const titles = (texts: unknown, language: string, here: Place): CsvwColumn["titles"] =>
    (strings(texts, here) ?? []).map((text) => ({ value: text, language }));
  if (!isObject(value)) return titles(value, place.scope.language ?? "und", place);
  return Object.entries(value).flatMap(([language, texts]) => {
    if (isLanguage(language)) return titles(texts, language, place.at(language));
    return place.at(language).warn("is not a language, so it is ignored", `Make the key ${A_LANGUAGE}.`) ?? [];
  });
}

export function array(value: unknown, place: Place): unknown[] {
  return Array.isArray(value) ? value : invalid(value, place, "an array", []);
}

export function arrayOf<T>(read: Reader<T>): Kind<T[]> {
  return async (value, place) => {
    const items: T[] = [];
    for (const [at, item] of array(value, place).entries()) {
      if (isObject(item)) items.push(await read(item, place.at(at)));
      else invalid(item, place.at(at), "an object");
    }
    return items;
  };
}

/** An object, or the URL of a document that holds it. */
export function objectOf<T>(read: Reader<T>): Kind<T> {
  return async (value, place) => {
    if (!isText(value)) return read(isObject(value) ? value : invalid(value, place, "an object or its URL", {}), place);
    const { scope } = place;
    const url = link(value, place);
    // Loading comes first, so that the policy is asked for every referrer.
    const resource = await loadExisting(scope.loader, url, scope.url);
    const key = `${read.name} ${url}`;
    if (!scope.linked.has(key)) {
      const linked = applyContext(await readDocument(resource), { ...scope, url: resource.url }, true);
      scope.linked.set(key, await read({ "@id": url, ...linked.body }, linked.place));
    }
    return scope.linked.get(key) as T;
  };
}

export function required<T>(value: T | undefined, place: Place, what: string): T {
  return value ?? place.fail("is missing", `Give ${what}.`);
}

export function didYouMean(wanted: string, candidates: string[], otherwise: string): string {
  const near = nearest(wanted, candidates);
  return near === undefined ? otherwise : `Did you mean ${shown(near)}?`;
}

/** Reads a description object whose `@type`, if it has one, must be `type`. */
export async function describe<T>(
  type: string,
  kinds: Kinds<T>,
  object: JsonObject,
  place: Place,
): Promise<Described<T>> {
  const found: JsonObject = {};
  const common: [string, Json][] = [];
  for (const [key, value] of Object.entries(object)) {
    if (value === undefined) continue;
    const here = place.at(key);
    if (Object.hasOwn(kinds, key)) {
      const read = await kinds[key as keyof T](value, here);
      if (read !== undefined) found[key] = read;
    } else if (key === "@id") found.id = identifier(isText(value) ? value : invalid(value, here, "a URL", ""), here);
    else if (key === "@type") {
      if (value !== type) here.fail(`is ${shown(value)}`, `Write "${type}", or remove it.`);
    } else if (key.startsWith("@")) refuseKeyword(here);
    else if (isAbsolute(expandPrefix(key))) common.push([key, commonValue(value, here)]);
    else {
      const otherwise = 'Remove it, or name it with a prefix or URL, as in "dc:description".';
      here.warn(`is not a property of a ${type}, so it is ignored`, didYouMean(key, Object.keys(kinds), otherwise));
    }
  }
  return { ...(found as Partial<T>), common };
}

/* Notes and common properties: the dialect of JSON-LD that the vocabulary allows, and its normal form. */
import type { Json } from "../../findings/finding.js";
import { expandPrefix, isTerm } from "../context.js";
import { isAbsolute, resolveUrl } from "../urls.js";
import { A_LANGUAGE, isLanguage } from "./language.js";
import { isObject, shown, type JsonObject, type Place } from "./place.js";

const DEEPEST = 100;

export function refuseKeyword(place: Place): never {
  return place.fail("is JSON-LD that CSVW does not allow here", "Remove it. For @list or @set, write a plain array.");
}

/** An `@id`. An absolute one is not normalised, since RDF compares identifiers as text. */
export function identifier(id: string, place: Place): string {
  if (id.startsWith("_:")) place.fail(`is ${shown(id)}, a blank node`, "Give a URL, or remove it.");
  const expanded = expandPrefix(id);
  if (isAbsolute(expanded)) return expanded;
  return resolveUrl(expanded, place.scope.base) ?? place.fail(`is ${shown(id)}, which is no URL`, "Give a URL.");
}

function typeName(type: unknown, place: Place): string {
  // The type of a transformation is allowed by section 5.8.2, though the context lacks it.
  if (type === "Template") return "csvw:Template";
  if (typeof type === "string" && (isTerm(type) || isAbsolute(expandPrefix(type)))) return type;
  return place.fail(`is ${shown(type)}`, 'Give a CSVW term, a prefixed name such as "schema:Person", or a full URL.');
}

function literal(object: JsonObject, place: Place): Json {
  const { "@value": value, "@type": type, "@language": language, ...others } = object;
  const [other] = Object.keys(others);
  if (other !== undefined) place.at(other).fail("stands beside @value", "Keep only @type or @language beside it.");
  if (type !== undefined && language !== undefined) place.fail("has both @type and @language", "Keep one of them.");
  if (typeof value !== "string" && typeof value !== "number" && typeof value !== "boolean") {
    return place.at("@value").fail(`is ${shown(value)}`, "Give a string, a number, true or false.");
  }
  if (type !== undefined) return { "@value": value, "@type": typeName(type, place.at("@type")) };
  if (language == null) return { "@value": value };
  if (isLanguage(language)) return { "@value": value, "@language": language };
  return place.at("@language").fail(`is ${shown(language)}`, `Give ${A_LANGUAGE}.`);
}

function member(key: string, value: unknown, place: Place, depth: number): Json {
  if (key.startsWith("_:")) place.fail("is a blank node", 'Name the property with a prefix or URL, as in "dc:title".');
  if (!key.startsWith("@")) return commonValue(value, place, depth + 1);
  if (key === "@type") {
    return Array.isArray(value) ? value.map((type, at) => typeName(type, place.at(at))) : typeName(value, place);
  }
  if (key === "@id") {
    return typeof value === "string" ? identifier(value, place) : place.fail(`is ${shown(value)}`, "Give a URL.");
  }
  return key === "@language" ? place.fail("has no @value beside it", "Add one, or remove it.") : refuseKeyword(place);
}

export function commonValue(value: unknown, place: Place, depth: number = 0): Json {
  if (depth > DEEPEST) place.fail(`is nested more than ${DEEPEST} deep`, "Flatten it.");
  if (Array.isArray(value)) return value.map((item, at) => commonValue(item, place.at(at), depth + 1));
  if (typeof value === "string") {
    const { language } = place.scope;
    return language === undefined ? { "@value": value } : { "@value": value, "@language": language };
  }
  if (!isObject(value)) return typeof value === "number" || typeof value === "boolean" ? value : null;
  if ("@value" in value) return literal(value, place);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, member(key, item, place.at(key), depth)]));
}

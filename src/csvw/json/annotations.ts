/* Notes and common properties: section 5 of Generating JSON from Tabular Data. */
import type { Json } from "../../findings/finding.js";
import { compactUrl } from "../context.js";
import type { Annotated } from "../model.js";

function compactType(type: Json): Json {
  if (Array.isArray(type)) return type.map(compactType);
  return typeof type === "string" ? compactUrl(type) : type;
}

function plain(value: Json): Json {
  if (Array.isArray(value)) return value.map(plain);
  if (value === null || typeof value !== "object") return value;
  if (value["@value"] !== undefined) return value["@value"];
  const entries = Object.entries(value);
  if (entries.length === 1 && value["@id"] !== undefined) return value["@id"];
  return Object.fromEntries(
    entries.map(([name, each = null]) => [name, (name === "@type" ? compactType : plain)(each)]),
  );
}

export function annotationsOf({ id, notes, common }: Annotated): Map<string, Json> {
  const pairs = new Map<string, Json>(id === undefined ? [] : [["@id", id]]);
  for (const [name, value] of common) pairs.set(name, plain(value));
  if (notes.length > 0) pairs.set("notes", plain(notes));
  return pairs;
}

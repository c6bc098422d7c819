/* Notes and common properties: section 6 of Generating RDF from Tabular Data. */
import type { Json } from "../../findings/finding.js";
import { expandName } from "../context.js";
import type { Annotated } from "../model.js";
import { isAbsolute } from "../templates.js";
import { iri, tagged, typed, type Graph, type Subject, type Term } from "./graph.js";
import { CSVW, RDF_TYPE, XSD } from "./terms.js";

type Scalar = string | number | boolean;

const textOf = (value: Json | undefined): string | undefined => (typeof value === "string" ? value : undefined);

/** Numbers take the canonical forms that JSON-LD gives them. */
function literalOf(value: Scalar, type?: string, language?: string): Term {
  const datatype = type === undefined ? undefined : expandName(type);
  if (typeof value === "string") return datatype ? typed(value, iri(datatype)) : tagged(value, language);
  if (typeof value === "boolean") return typed(String(value), iri(datatype ?? `${XSD}boolean`));
  if (Number.isInteger(value) && Math.abs(value) < 1e21 && datatype !== `${XSD}double`) {
    return typed(String(value), iri(datatype ?? `${XSD}integer`));
  }
  const text = value
    .toExponential()
    .replace(/^(-?\d)e/, "$1.0e")
    .replace(/e\+?/, "E");
  return typed(text, iri(datatype ?? `${XSD}double`));
}

function addProperty(graph: Graph, subject: Subject, name: string, value: Json | undefined): void {
  const url = expandName(name);
  // JSON-LD drops a null, and a property that names no IRI.
  if (value === null || value === undefined || !isAbsolute(url)) return;
  if (Array.isArray(value)) return value.forEach((item) => addProperty(graph, subject, name, item));
  if (typeof value !== "object") return graph.add(subject, iri(url), literalOf(value));
  const scalar = value["@value"];
  if (scalar !== undefined) {
    if (typeof scalar === "object") return;
    return graph.add(subject, iri(url), literalOf(scalar, textOf(value["@type"]), textOf(value["@language"])));
  }
  const node = graph.node(textOf(value["@id"]));
  graph.add(subject, iri(url), node);
  for (const type of [value["@type"]].flat()) {
    if (typeof type === "string") graph.add(node, iri(RDF_TYPE), iri(expandName(type)));
  }
  for (const [key, each] of Object.entries(value)) if (!key.startsWith("@")) addProperty(graph, node, key, each);
}

export function addAnnotations(graph: Graph, subject: Subject, { notes, common }: Annotated): void {
  for (const [name, value] of common) addProperty(graph, subject, name, value);
  addProperty(graph, subject, `${CSVW}note`, notes);
}

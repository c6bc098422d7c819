/* Notes and common properties: section 6 of Generating RDF from Tabular Data. */
import type { Json } from "../../findings/finding.js";
import { canonicalDecimal, scientific } from "../../values/decimal.js";
import { CSVW, expandName, RDF_TYPE, XSD } from "../context.js";
import type { Annotated } from "../model.js";
import { hasScheme } from "../urls.js";
import { iri, tagged, typed, type Graph, type Subject, type Term } from "./graph.js";

type Scalar = string | number | boolean;

const textOf = (value: Json | undefined): string | undefined => (typeof value === "string" ? value : undefined);

/** A bare number takes its canonical form. */
function literalOf(value: Scalar): Term {
  if (typeof value === "string") return tagged(value);
  if (typeof value === "boolean") return typed(String(value), iri(`${XSD}boolean`));
  if (Number.isInteger(value)) return typed(canonicalDecimal(String(value)), iri(`${XSD}integer`));
  return typed(scientific(String(value)), iri(`${XSD}double`));
}

function addProperty(graph: Graph, subject: Subject, name: string, value: Json | undefined): void {
  const url = expandName(name);
  // JSON-LD drops a null, and a property that names no IRI.
  if (value === null || value === undefined || !hasScheme(url)) return;
  if (Array.isArray(value)) return value.forEach((item) => addProperty(graph, subject, name, item));
  if (typeof value !== "object") return graph.add(subject, iri(url), literalOf(value));
  const scalar = value["@value"];
  if (scalar !== undefined) {
    if (typeof scalar === "object") return;
    const [text, type] = [String(scalar), textOf(value["@type"])];
    const literal = type ? typed(text, iri(expandName(type))) : tagged(text, textOf(value["@language"]));
    return graph.add(subject, iri(url), literal);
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

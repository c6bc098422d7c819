import { DataFactory, Writer, type BlankNode, type Literal, type NamedNode } from "n3";
import { CSVW, RDF, RDFS, XSD } from "../context.js";

export type RdfFormat = "turtle" | "ntriples";
export type Subject = NamedNode | BlankNode;
export type Term = Subject | Literal;

/** n3 writes an IRI as it is given, so one of these could end it early and pass data off as triples. */
const NOT_IN_IRI = /[\0- <>"{}|^`\\]|%(?![\da-f]{2})/gi;
const LANGUAGE_TAG = /^[a-z]+(?:-[a-z\d]+)*$/i;

export function iri(url: string): NamedNode {
  return DataFactory.namedNode(url.replace(NOT_IN_IRI, encodeURIComponent));
}

export function typed(text: string, datatype: NamedNode): Literal {
  return DataFactory.literal(text, datatype);
}

export function tagged(text: string, language?: string): Literal {
  return DataFactory.literal(
    text,
    language && language !== "und" && LANGUAGE_TAG.test(language) ? language : undefined,
  );
}

const [FIRST, REST, NIL] = ["first", "rest", "nil"].map((name) => iri(RDF + name));

/** Writes triples as text, and holds that text only until `take` returns it. */
export class Graph {
  private readonly writer: Writer;
  private text = "";
  private blanks = 0;

  constructor(format: RdfFormat) {
    const sink = { write: (piece: string): void => void (this.text += piece) };
    const prefixes = { csvw: CSVW, rdf: RDF, rdfs: RDFS, xsd: XSD };
    this.writer = new Writer(
      sink,
      format === "turtle" ? { end: false, prefixes } : { end: false, format: "N-Triples" },
    );
  }

  /** The node with this identifier, or else a new blank one. */
  node(id?: string): Subject {
    return id === undefined ? DataFactory.blankNode(`b${++this.blanks}`) : iri(id);
  }

  add(subject: Subject, predicate: NamedNode, object: Term): void {
    this.writer.addQuad(subject, predicate, object);
  }

  addList(subject: Subject, predicate: NamedNode, items: Term[]): void {
    let [from, link] = [subject, predicate];
    for (const item of items) {
      const node = this.node();
      this.add(from, link, node);
      this.add(node, FIRST!, item);
      [from, link] = [node, REST!];
    }
    this.add(from, link, NIL!);
  }

  take(): string {
    const { text } = this;
    this.text = "";
    return text;
  }

  end(): string {
    this.writer.end();
    return this.take();
  }
}

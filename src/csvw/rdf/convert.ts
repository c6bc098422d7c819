/* Generating RDF from Tabular Data, as pieces of text. */
import type { NamedNode } from "n3";
import type { Literal } from "../cell.js";
import { CSVW, RDF_TYPE, RDFS, XSD } from "../context.js";
import { tablesToConvert, type AnnotatedRow, type AnnotatedTable, type Processing } from "../process.js";
import { Statements, type Statement } from "../statements.js";
import { literalsOf } from "../templates.js";
import { withFragment } from "../urls.js";
import { addAnnotations } from "./annotations.js";
import { Graph, iri, tagged, typed, type RdfFormat, type Subject, type Term } from "./graph.js";

const TYPE = iri(RDF_TYPE);
const STRING = `${XSD}string`;
const csvw = (name: string): NamedNode => iri(CSVW + name);
const ROW = {
  link: csvw("row"),
  type: csvw("Row"),
  number: csvw("rownum"),
  integer: iri(`${XSD}integer`),
  url: csvw("url"),
  title: csvw("title"),
  describes: csvw("describes"),
};

/** The triples of one table's rows. `node` stands for the table, and is undefined in minimal mode. */
class RowWriter {
  private readonly statements: Statements;
  /** Default predicates and datatypes: the few IRIs that every row repeats. */
  private readonly predicates = new Map<string, NamedNode>();
  private readonly datatypes = new Map<string, NamedNode>();

  constructor(
    private readonly graph: Graph,
    private readonly open: AnnotatedTable,
    private readonly node: Subject | undefined,
  ) {
    this.statements = new Statements(open);
  }

  write(row: AnnotatedRow): void {
    const statements = this.statements.of(row).filter(({ column }) => !column.suppressOutput);
    const subjects = new Map<string | undefined, Subject>();
    for (const { aboutUrl } of statements)
      if (!subjects.has(aboutUrl)) subjects.set(aboutUrl, this.graph.node(aboutUrl));
    if (this.node) this.addRow(this.node, row, subjects.values());
    for (const statement of statements) this.addCell(subjects.get(statement.aboutUrl)!, statement);
  }

  private addRow(table: Subject, row: AnnotatedRow, subjects: Iterable<Subject>): void {
    const { graph } = this;
    const node = graph.node();
    graph.add(table, ROW.link, node);
    graph.add(node, TYPE, ROW.type);
    graph.add(node, ROW.number, typed(String(row.number), ROW.integer));
    graph.add(node, ROW.url, iri(withFragment(this.open.table.url, `row=${row.sourceNumber}`)));
    for (const { text, language } of this.statements.titlesOf(row)) graph.add(node, ROW.title, tagged(text, language));
    for (const subject of subjects) graph.add(node, ROW.describes, subject);
  }

  private addCell(subject: Subject, { column, value, propertyUrl, valueUrl }: Statement): void {
    const { graph } = this;
    const predicate = propertyUrl === undefined ? this.defaultPredicate(column.name) : iri(propertyUrl);
    if (valueUrl !== undefined) return graph.add(subject, predicate, iri(valueUrl));
    const items = literalsOf(value).map((literal) => this.termOf(literal));
    if (column.ordered && Array.isArray(value)) graph.addList(subject, predicate, items);
    else for (const item of items) graph.add(subject, predicate, item);
  }

  private defaultPredicate(name: string): NamedNode {
    if (!this.predicates.has(name)) this.predicates.set(name, iri(withFragment(this.open.table.url, name)));
    return this.predicates.get(name)!;
  }

  private termOf({ text, datatype, language }: Literal): Term {
    if (datatype === STRING) return tagged(text, language);
    if (!this.datatypes.has(datatype)) this.datatypes.set(datatype, iri(datatype));
    return typed(text, this.datatypes.get(datatype)!);
  }
}

function addTable(graph: Graph, group: Subject, { table }: AnnotatedTable): Subject {
  const node = graph.node(table.id);
  graph.add(group, csvw("table"), node);
  graph.add(node, TYPE, csvw("Table"));
  graph.add(node, ROW.url, iri(table.url));
  addAnnotations(graph, node, table);
  return node;
}

export async function* toRdf(processing: Processing, minimal: boolean, format: RdfFormat): AsyncGenerator<string> {
  const graph = new Graph(format);
  const group = minimal ? undefined : graph.node(processing.group.id);
  if (group) {
    graph.add(group, TYPE, csvw("TableGroup"));
    addAnnotations(graph, group, processing.group);
  }
  for await (const open of tablesToConvert(processing)) {
    const node = group && addTable(graph, group, open);
    const writer = new RowWriter(graph, open, node);
    for await (const rows of open.batches()) {
      for (const row of rows) writer.write(row);
      yield graph.take();
    }
    if (node) for (const comment of open.comments) graph.add(node, iri(`${RDFS}comment`), tagged(comment));
  }
  yield graph.end();
}

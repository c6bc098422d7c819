/* The names that the CSVW context (http://www.w3.org/ns/csvw) defines. It is never fetched. */

export const CONTEXT_URL = "http://www.w3.org/ns/csvw";
export const CSVW = `${CONTEXT_URL}#`;
export const RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
export const RDFS = "http://www.w3.org/2000/01/rdf-schema#";
export const XSD = "http://www.w3.org/2001/XMLSchema#";
export const RDF_TYPE = `${RDF}type`;

const PREFIXES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    as: "https://www.w3.org/ns/activitystreams#",
    cc: "http://creativecommons.org/ns#",
    csvw: CSVW,
    ctag: "http://commontag.org/ns#",
    dc: "http://purl.org/dc/terms/",
    dc11: "http://purl.org/dc/elements/1.1/",
    dcat: "http://www.w3.org/ns/dcat#",
    dcterms: "http://purl.org/dc/terms/",
    dctypes: "http://purl.org/dc/dcmitype/",
    dqv: "http://www.w3.org/ns/dqv#",
    duv: "https://www.w3.org/TR/vocab-duv#",
    foaf: "http://xmlns.com/foaf/0.1/",
    gr: "http://purl.org/goodrelations/v1#",
    grddl: "http://www.w3.org/2003/g/data-view#",
    ical: "http://www.w3.org/2002/12/cal/icaltzd#",
    ldp: "http://www.w3.org/ns/ldp#",
    ma: "http://www.w3.org/ns/ma-ont#",
    oa: "http://www.w3.org/ns/oa#",
    og: "http://ogp.me/ns#",
    org: "http://www.w3.org/ns/org#",
    owl: "http://www.w3.org/2002/07/owl#",
    prov: "http://www.w3.org/ns/prov#",
    qb: "http://purl.org/linked-data/cube#",
    rdf: RDF,
    rdfa: "http://www.w3.org/ns/rdfa#",
    rdfs: RDFS,
    rev: "http://purl.org/stuff/rev#",
    rif: "http://www.w3.org/2007/rif#",
    rr: "http://www.w3.org/ns/r2rml#",
    schema: "http://schema.org/",
    sd: "http://www.w3.org/ns/sparql-service-description#",
    sioc: "http://rdfs.org/sioc/ns#",
    skos: "http://www.w3.org/2004/02/skos/core#",
    skosxl: "http://www.w3.org/2008/05/skos-xl#",
    v: "http://rdf.data-vocabulary.org/#",
    vcard: "http://www.w3.org/2006/vcard/ns#",
    void: "http://rdfs.org/ns/void#",
    wdr: "http://www.w3.org/2007/05/powder#",
    wrds: "http://www.w3.org/2007/05/powder-s#",
    xhv: "http://www.w3.org/1999/xhtml/vocab#",
    xsd: XSD,
  }),
);

const XSD_TERMS = `
  anyAtomicType anyURI base64Binary boolean byte date dateTime dayTimeDuration dateTimeStamp decimal double duration
  float gDay gMonth gMonthDay gYear gYearMonth hexBinary int integer language long Name NCName NMTOKEN
  negativeInteger nonNegativeInteger nonPositiveInteger normalizedString positiveInteger QName short string time
  token unsignedByte unsignedInt unsignedLong unsignedShort yearMonthDuration`;

const CSVW_TERMS = `
  Cell Column Datatype Dialect Direction ForeignKey NumericFormat Row Schema Table TableGroup TableReference
  Transformation aboutUrl base columnReference commentPrefix datatype decimalChar default describes delimiter
  dialect doubleQuote encoding format groupChar header headerRowCount lang length lineTerminators maxExclusive
  maxInclusive maxLength minExclusive minInclusive minLength name null ordered pattern primaryKey propertyUrl
  quoteChar reference required resource row rownum scriptFormat schemaReference separator skipBlankRows skipColumns
  skipInitialSpace skipRows source suppressOutput tableDirection tableSchema targetFormat transformations
  textDirection trim url valueUrl virtual JSON uriTemplate`;

function termsIn(prefix: string, names: string): [string, string][] {
  return names
    .trim()
    .split(/\s+/)
    .map((name) => [name, `${prefix}:${name}`]);
}

const TERMS: ReadonlyMap<string, string> = new Map([
  ...termsIn("xsd", XSD_TERMS),
  ...termsIn("csvw", CSVW_TERMS),
  ...Object.entries({
    xml: "rdf:XMLLiteral",
    json: "csvw:JSON",
    any: "xsd:anyAtomicType",
    binary: "xsd:base64Binary",
    datetime: "xsd:dateTime",
    describedby: "wrds:describedby",
    html: "rdf:HTML",
    license: "xhv:license",
    maximum: "csvw:maxInclusive",
    minimum: "csvw:minInclusive",
    number: "xsd:double",
    role: "xhv:role",
    columns: "csvw:column",
    foreignKeys: "csvw:foreignKey",
    notes: "csvw:note",
    referencedRows: "csvw:referencedRow",
    rowTitles: "csvw:rowTitle",
    tables: "csvw:table",
    titles: "csvw:title",
  }),
  ...PREFIXES,
]);

/** Of the terms for one URL, the first wins: `double` rather than `number`. */
const TERM_OF: ReadonlyMap<string, string> = new Map(
  [...TERMS.keys()].reverse().map((term) => [expandName(term), term]),
);

export function isTerm(name: string): boolean {
  return TERMS.has(name);
}

/** `dc:title` as a URL. Anything else, a bare term too, comes back as it is: it may be a relative URL. */
export function expandPrefix(name: string): string {
  const colon = name.indexOf(":");
  const namespace = colon > 0 && !name.startsWith("//", colon + 1) ? PREFIXES.get(name.slice(0, colon)) : undefined;
  return namespace === undefined ? name : namespace + name.slice(colon + 1);
}

/** A prefixed name or a term (`Table`, `integer`) as a URL. Anything else comes back as it is. */
export function expandName(name: string): string {
  return expandPrefix(TERMS.get(name) ?? name);
}

/** A URL as a term, or else as a prefixed name where a prefix fits: appendix A.1 of the Metadata Vocabulary. */
export function compactUrl(url: string): string {
  const term = TERM_OF.get(url);
  if (term !== undefined) return term;
  for (const [prefix, namespace] of PREFIXES) {
    if (url.startsWith(namespace)) return `${prefix}:${url.slice(namespace.length)}`;
  }
  return url;
}

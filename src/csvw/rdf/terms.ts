export const RDF: string = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
export const RDFS: string = "http://www.w3.org/2000/01/rdf-schema#";
export const XSD: string = "http://www.w3.org/2001/XMLSchema#";
export const CSVW: string = "http://www.w3.org/ns/csvw#";
export const RDF_TYPE: string = `${RDF}type`;

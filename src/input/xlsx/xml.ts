// Streams one XML part of a workbook. Names lose their prefixes, so that strict and transitional files read alike.
import { SaxesParser } from "saxes";
import { digits } from "../../findings/words.js";
import { damaged, pastLimit } from "./errors.js";
import { MOST_CHARACTERS_BETWEEN_TAGS, MOST_XML_DEPTH } from "./limits.js";

/** One file inside a workbook. */
export interface Part {
  /** The workbook, as messages name it. */
  file: string;
  /** What the part holds, as messages name it: "the styles". */
  role: string;
  size: number;
  open(): AsyncIterable<Uint8Array>;
}

export type Attributes = Record<string, string | undefined>;

export interface XmlHandler {
  open(name: string, attributes: Attributes, parent: string | undefined): void;
  close?(name: string): void;
  text?(text: string): void;
}

/** What is made of one slice is garbage before the next is parsed, which keeps the heap small. */
const SLICE_BYTES = 32 * 1024;

export function localName(name: string): string {
  const colon = name.indexOf(":");
  return colon < 0 ? name : name.slice(colon + 1);
}

function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff || second === 0) return "utf-16le";
  return first === 0xfe || first === 0 ? "utf-16be" : "utf-8";
}

async function* textOfPart(part: Part): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for await (const chunk of part.open()) {
    for (let at = 0; at < chunk.length; at += SLICE_BYTES) {
      decoder ??= new TextDecoder(encodingOf(chunk), { fatal: true });
      let text: string;
      try {
        text = decoder.decode(chunk.subarray(at, at + SLICE_BYTES), { stream: true });
      } catch {
        throw damaged(part.file, `the text of ${part.role} is not valid Unicode`);
      }
      yield text;
    }
  }
}

/** Calls `handler` for what a part holds, and pauses after each slice of it. */
export async function* parseXml(part: Part, handler: XmlHandler): AsyncGenerator<void> {
  const { file, role } = part;
  const parser = new SaxesParser({ xmlns: false, position: false });
  const parents: string[] = [];
  let sinceTag = 0;
  parser.on("error", () => {
    throw damaged(file, `the XML of ${role} is not well formed`);
  });
  // Only a document type can declare entities, and the standard for workbooks forbids one.
  parser.on("doctype", () => {
    throw damaged(file, `the XML of ${role} declares a document type, whose entities are never expanded`);
  });
  parser.on("opentag", (tag) => {
    const name = localName(tag.name);
    sinceTag = 0;
    handler.open(name, tag.attributes, parents[parents.length - 1]);
    if (parents.push(name) > MOST_XML_DEPTH)
      throw pastLimit(file, `the XML of ${role} is nested more than ${MOST_XML_DEPTH} deep`);
  });
  parser.on("closetag", () => {
    const name = parents.pop()!;
    handler.close?.(name);
  });
  parser.on("text", (text) => handler.text?.(text));
  parser.on("cdata", (text) => handler.text?.(text));
  for await (const text of textOfPart(part)) {
    if ((sinceTag += text.length) > MOST_CHARACTERS_BETWEEN_TAGS) {
      const most = digits(MOST_CHARACTERS_BETWEEN_TAGS);
      throw pastLimit(file, `the XML of ${role} has more than ${most} characters between two tags`);
    }
    parser.write(text);
    yield;
  }
  parser.close();
}

/** Runs a paused parse to its end. */
export async function finish(parse: AsyncIterator<void>): Promise<void> {
  while (!(await parse.next()).done);
}

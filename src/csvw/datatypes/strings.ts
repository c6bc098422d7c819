import { codePoints } from "../../values/text.js";
import type { Reader, ValueSpace } from "./value-space.js";

// The ranges of XML's NameStartChar and NameChar, without the colon.
const START =
  "A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C-\\u200D\\u2070-\\u218F" +
  "\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD\\u{10000}-\\u{EFFFF}";
const REST = `\\u0300-\\u036F${START}\\-.0-9\\xB7\\u203F\\u2040`;
const NC_NAME = `[${START}][${REST}]*`;
const LEXICAL: Record<string, string> = {
  language: "[a-zA-Z]{1,8}(?:-[a-zA-Z0-9]{1,8})*",
  Name: `[${START}:][${REST}:]*`,
  NCName: NC_NAME,
  NMTOKEN: `[${REST}:]+`,
  QName: `${NC_NAME}(?::${NC_NAME})?`,
};
// The bits that padding leaves over must be zero.
const BASE64 = /^[A-Za-z0-9+/]*(?:[AEIMQUYcgkosw048]=|[AQgw]==)?$/;

const same = (text: string): string => text;
const unspaced = (text: string): string => text.replaceAll(" ", "");
const upper = (text: string): string => text.toUpperCase();

/** For strings, their subtypes, and the other datatypes whose value is their text. */
export function stringSpace(base: string): ValueSpace {
  const lexical = LEXICAL[base] && new RegExp(`^${LEXICAL[base]}$`, "u");
  const read: Reader = lexical ? (text): string | undefined => (lexical.test(text) ? text : undefined) : same;
  return { read, canonical: same, key: same, length: codePoints };
}

export function binarySpace(base: string): ValueSpace {
  if (base === "hexBinary") {
    return {
      read: (text) => (text.length % 2 === 0 && /^[0-9a-f]*$/i.test(text) ? text : undefined),
      canonical: upper,
      key: upper,
      length: (text) => text.length / 2,
    };
  }
  return {
    read: (text) => (unspaced(text).length % 4 === 0 && BASE64.test(unspaced(text)) ? text : undefined),
    canonical: unspaced,
    key: unspaced,
    length: (text) => Buffer.byteLength(unspaced(text), "base64"),
  };
}

export function booleanSpace(): ValueSpace {
  const reader =
    (yes: string[], no: string[]): Reader =>
    (text) =>
      yes.includes(text) ? "true" : no.includes(text) ? "false" : undefined;
  return {
    read: reader(["true", "1"], ["false", "0"]),
    formatted: (format): Reader | undefined => {
      const [yes, no, ...rest] = format.split("|");
      return no === undefined || yes === no || rest.length > 0 ? undefined : reader([yes!], [no]);
    },
    canonical: same,
    key: same,
  };
}

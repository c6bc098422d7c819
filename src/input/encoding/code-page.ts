import iconv from "iconv-lite";
import { iconvName, wholeUtf8 } from "./decoders.js";
import { alphabetic, ideographic, latin, type Judge } from "./plausibility.js";
import * as letters from "./letters.js";

/** Distinct words judged. More adds time and no accuracy. */
const MOST_WORDS = 600;
const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

interface CodePage {
  name: string;
  judge: Judge;
  /** Taken off the score, so that the commoner page wins a near tie. */
  rarity: number;
}

/** National character sets put their everyday characters in one block. */
function everyday(encoding: string, first: number, last: number): (character: string) => boolean {
  return (character) => {
    const lead = iconv.encode(character, encoding)[0]!;
    return lead >= first && lead <= last;
  };
}

const LATIN_PAGES: readonly CodePage[] = [
  { name: "windows-1252", judge: latin(letters.WESTERN), rarity: 0 },
  { name: "windows-1250", judge: latin(letters.CENTRAL), rarity: 0.04 },
  { name: "iso-8859-2", judge: latin(letters.CENTRAL), rarity: 0.041 },
  { name: "macintosh", judge: latin(letters.WESTERN), rarity: 0.035 },
  { name: "iso-8859-15", judge: latin(letters.WESTERN), rarity: 0.06 },
  { name: "windows-1254", judge: latin(letters.TURKISH), rarity: 0.045 },
  { name: "windows-1257", judge: latin(letters.BALTIC), rarity: 0.08 },
];

const CODE_PAGES: readonly CodePage[] = [
  ...LATIN_PAGES,
  { name: "windows-1251", judge: alphabetic(letters.CYRILLIC), rarity: 0 },
  { name: "koi8-r", judge: alphabetic(letters.CYRILLIC), rarity: 0.06 },
  { name: "ibm866", judge: alphabetic(letters.CYRILLIC), rarity: 0.06 },
  { name: "iso-8859-5", judge: alphabetic(letters.CYRILLIC), rarity: 0.08 },
  { name: "windows-1253", judge: alphabetic(letters.GREEK), rarity: 0.07 },
  { name: "iso-8859-7", judge: alphabetic(letters.GREEK), rarity: 0.071 },
  { name: "windows-1255", judge: alphabetic(letters.HEBREW), rarity: 0.05 },
  { name: "windows-1256", judge: alphabetic(letters.ARABIC), rarity: 0.05 },
  { name: "windows-874", judge: alphabetic(letters.THAI), rarity: 0.15 },
  { name: "shift_jis", judge: ideographic(letters.JAPANESE, everyday("shift_jis", 0x81, 0x98)), rarity: 0 },
  { name: "gbk", judge: ideographic(letters.SIMPLIFIED, everyday("gbk", 0xb0, 0xd7)), rarity: 0.01 },
  { name: "euc-jp", judge: ideographic(letters.JAPANESE, everyday("euc-jp", 0xb0, 0xcf)), rarity: 0.05 },
  { name: "big5", judge: ideographic(letters.TRADITIONAL, everyday("big5", 0xa4, 0xc6)), rarity: 0.04 },
  { name: "euc-kr", judge: ideographic(letters.KOREAN, everyday("euc-kr", 0xb0, 0xc8)), rarity: 0.04 },
];

/** The distinct words with a non-ASCII byte, sorted so that the order of the rows does not count. */
function foreignWords(bytes: string): Buffer {
  // No code page uses a byte below 0x40 as the second half of a character.
  const words = (bytes.match(/[\x40-\xff]+/g) ?? []).filter((word) => /[\x80-\xff]/.test(word));
  const distinct = [...new Set(words)].sort();
  const step = Math.ceil(distinct.length / MOST_WORDS);
  return Buffer.from(distinct.filter((_, at) => at % step === 0).join(" "), "latin1");
}

function decodes(window: Buffer, complete: boolean, encoding: string): boolean {
  const decoder = iconv.getDecoder(iconvName(encoding));
  return !/[\uFFFD\x80-\x9f]/.test(decoder.write(window)) && !(complete && decoder.end());
}

function likeliest(pages: readonly CodePage[], words: Buffer): CodePage | undefined {
  const scored = pages.map((page) => {
    const text = iconv.decode(words, iconvName(page.name)).slice(0, 20_000);
    return { page, score: page.judge(text) - page.rarity };
  });
  return scored.sort((a, b) => b.score - a.score)[0]?.page;
}

/**
 * The encoding of bytes that are not valid UTF-8: a recorded code page that can read them, or else the page whose
 * reading looks most like writing. Damaged UTF-8 is still `utf-8`, so that decoding reports the bad line.
 */
export function chooseCodePage(window: Buffer, complete: boolean, recorded: string[]): string {
  const bytes = window.toString("latin1");
  const sound = bytes.match(UTF8_SEQUENCE)?.length ?? 0;
  const unsound = bytes.replace(UTF8_SEQUENCE, "").replace(/[^\x80-\xff]+/g, "").length;
  const onlyCutShort = sound > 0 && unsound === window.length - wholeUtf8(window);
  // Double-byte text forms UTF-8 sequences by chance, but not at the edge of a Latin word.
  const inLatinWords = bytes.match(/[a-z]{2}[\xc3-\xc5][\x80-\xbf](?![\x80-\xff])/g)?.length ?? 0;
  if (sound > 3 * unsound || onlyCutShort || inLatinWords * 4 > unsound) return "utf-8";

  const words = foreignWords(bytes);
  const known = recorded.filter((name) => decodes(window, complete, name));
  const pages = CODE_PAGES.filter(({ name }) => known.includes(name));
  if (known.length > pages.length) return known[0]!;
  // A page is not ruled out by a bad byte or two: then the file is damaged, and decoding says where.
  const page = likeliest(pages.length > 0 ? pages : CODE_PAGES, words)!;
  // Latin text almost never spells the UTF-8 of a Latin letter or a dash by chance.
  const latinUtf8 = bytes.match(/[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\xbf]{2}/g)?.length ?? 0;
  return LATIN_PAGES.includes(page) && latinUtf8 * 4 >= unsound ? "utf-8" : page.name;
}

import iconv from "iconv-lite";
import { decodesAll, type Bytes } from "./decodable.js";
import { iconvName, completeUtf8Length } from "./decoders.js";
import { alphabetic, ideographic, latin, type Scorer } from "./plausibility.js";
import * as letters from "./letters.js";

/** Distinct words judged. More adds time and no accuracy. */
const MOST_WORDS = 600;
/** Real text in a code page scores at least this, and leads every page of another script by more than this. */
const CLEAR_SCORE = 0.75;
const CLEAR_LEAD = 0.1;
const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

interface CodePage {
  name: string;
  score: Scorer;
  /** Subtracted from the score, so that the commoner code page wins a near tie. */
  rarity: number;
}

/** Tests for a common character. East Asian encodings keep those in one range of lead bytes. */
function leadByteIn(encoding: string, first: number, last: number): (character: string) => boolean {
  return (character) => {
    const lead = iconv.encode(character, encoding)[0]!;
    return lead >= first && lead <= last;
  };
}

const LATIN_PAGES: readonly CodePage[] = [
  { name: "windows-1252", score: latin(letters.WESTERN), rarity: 0 },
  { name: "windows-1250", score: latin(letters.CENTRAL), rarity: 0.04 },
  { name: "iso-8859-2", score: latin(letters.CENTRAL), rarity: 0.041 },
  { name: "macintosh", score: latin(letters.WESTERN), rarity: 0.035 },
  { name: "iso-8859-15", score: latin(letters.WESTERN), rarity: 0.06 },
  { name: "windows-1254", score: latin(letters.TURKISH), rarity: 0.045 },
  { name: "windows-1257", score: latin(letters.BALTIC), rarity: 0.08 },
];

const CODE_PAGES: readonly CodePage[] = [
  ...LATIN_PAGES,
  { name: "windows-1251", score: alphabetic(letters.CYRILLIC), rarity: 0 },
  { name: "koi8-r", score: alphabetic(letters.CYRILLIC), rarity: 0.06 },
  { name: "ibm866", score: alphabetic(letters.CYRILLIC), rarity: 0.06 },
  { name: "iso-8859-5", score: alphabetic(letters.CYRILLIC), rarity: 0.08 },
  { name: "windows-1253", score: alphabetic(letters.GREEK), rarity: 0.07 },
  { name: "iso-8859-7", score: alphabetic(letters.GREEK), rarity: 0.071 },
  { name: "windows-1255", score: alphabetic(letters.HEBREW), rarity: 0.05 },
  { name: "windows-1256", score: alphabetic(letters.ARABIC), rarity: 0.05 },
  { name: "windows-874", score: alphabetic(letters.THAI), rarity: 0.15 },
  { name: "shift_jis", score: ideographic(letters.JAPANESE, leadByteIn("shift_jis", 0x81, 0x98)), rarity: 0 },
  { name: "gbk", score: ideographic(letters.SIMPLIFIED, leadByteIn("gbk", 0xb0, 0xd7)), rarity: 0.01 },
  { name: "euc-jp", score: ideographic(letters.JAPANESE, leadByteIn("euc-jp", 0xb0, 0xcf)), rarity: 0.05 },
  { name: "big5", score: ideographic(letters.TRADITIONAL, leadByteIn("big5", 0xa4, 0xc6)), rarity: 0.04 },
  { name: "euc-kr", score: ideographic(letters.KOREAN, leadByteIn("euc-kr", 0xb0, 0xc8)), rarity: 0.04 },
];

/** The distinct words with a non-ASCII byte, sorted so that the order of the rows does not count. */
function nonAsciiWords(bytes: string): Buffer {
  // No code page uses a byte below 0x40 as the second half of a character.
  const words = (bytes.match(/[\x40-\xff]+/g) ?? []).filter((word) => /[\x80-\xff]/.test(word));
  const distinct = [...new Set(words)].sort();
  const step = Math.ceil(distinct.length / MOST_WORDS);
  return Buffer.from(distinct.filter((_, at) => at % step === 0).join(" "), "latin1");
}

function canDecode(window: Buffer, complete: boolean, encoding: string): boolean {
  const decoder = iconv.getDecoder(iconvName(encoding));
  return !/[\uFFFD\x80-\x9f]/.test(decoder.write(window)) && !(complete && decoder.end());
}

interface Candidate {
  page: CodePage;
  score: number;
}

/** The likeliest first. */
function ranked(pages: readonly CodePage[], words: Buffer): Candidate[] {
  const scored = pages.map((page) => {
    const text = iconv.decode(words, iconvName(page.name)).slice(0, 20_000);
    return { page, score: page.score(text) - page.rarity };
  });
  return scored.sort((a, b) => b.score - a.score);
}

/** Whether most words are Latin letters with one other byte. A double-byte page would fuse it with the next letter. */
function areLatinWords(words: Buffer): boolean {
  const all = words.toString("latin1").split(" ");
  return 2 * all.filter((word) => word.length >= 4 && /^[a-z]*[\x80-\xff][a-z]*$/i.test(word)).length > all.length;
}

/**
 * The likeliest page that decodes the whole file. The exception is a file that is clearly in the likeliest page and is
 * damaged: any page that decodes it would garble all its text, so decoding is left to say where the damage is.
 */
async function likeliestThatDecodes(candidates: Candidate[], bytes: Bytes, recorded: string[]): Promise<CodePage> {
  const best = candidates[0]!;
  const isLatin = LATIN_PAGES.includes(best.page);
  if (isLatin && recorded.includes(best.page.name)) return best.page;
  const lowest = !isLatin && best.score >= CLEAR_SCORE ? best.score - CLEAR_LEAD : -Infinity;
  for (const { page, score } of candidates) if (score >= lowest && (await decodesAll(bytes, page.name))) return page;
  return best.page;
}

/**
 * The encoding of bytes that are not valid UTF-8: a code page from the contract that can decode them, or else the
 * one that gives the most plausible text. Damaged UTF-8 is still `utf-8`, so that decoding reports the bad line.
 */
export async function chooseCodePage(file: Bytes, recorded: string[]): Promise<string> {
  const { window, complete } = file;
  const bytes = window.toString("latin1");
  const validSequences = bytes.match(UTF8_SEQUENCE)?.length ?? 0;
  const invalidBytes = bytes.replace(UTF8_SEQUENCE, "").replace(/[^\x80-\xff]+/g, "").length;
  const onlyCutShort = validSequences > 0 && invalidBytes === window.length - completeUtf8Length(window);
  // Double-byte text forms UTF-8 sequences by chance, but not at the edge of a Latin word.
  const inLatinWords = bytes.match(/[a-z]{2}[\xc3-\xc5][\x80-\xbf](?![\x80-\xff])/g)?.length ?? 0;
  if (validSequences > 3 * invalidBytes || onlyCutShort || inLatinWords * 4 > invalidBytes) return "utf-8";

  const words = nonAsciiWords(bytes);
  const known = recorded.filter((name) => canDecode(window, complete, name));
  const pages = CODE_PAGES.filter(({ name }) => known.includes(name));
  if (known.length > pages.length) return known[0]!;
  const plausible = areLatinWords(words) ? LATIN_PAGES : CODE_PAGES;
  const candidates = ranked(pages.length > 0 ? pages : plausible, words);
  // Text in a Latin code page almost never contains the UTF-8 bytes of a Latin letter or a dash by chance.
  const latinUtf8 = bytes.match(/[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\xbf]{2}/g)?.length ?? 0;
  if (LATIN_PAGES.includes(candidates[0]!.page) && latinUtf8 * 4 >= invalidBytes) return "utf-8";
  for (const { page } of pages.length > 0 ? candidates : []) if (await decodesAll(file, page.name)) return page.name;
  return (await likeliestThatDecodes(pages.length > 0 ? ranked(plausible, words) : candidates, file, recorded)).name;
}

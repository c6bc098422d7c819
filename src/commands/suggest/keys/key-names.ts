// What a column's name says about whether it identifies a row.
import { isSameNoun, wordsOf } from "../names.js";

/**
 * - `own`: the table's own identifier, such as `id`, or `order_id` in `orders`.
 * - `identifier`: a kind of identifier, such as `symbol` or `iso_code`.
 * - `qualified`: the identifier of something, which may be another table's: `customer_id`.
 * - `time`: a point in time, even where it is written as a number: `year`.
 * - `attribute`: free text, or a fact that two rows may well share: `description`, `zip_code`.
 */
export type NameKind = "own" | "identifier" | "qualified" | "time" | "attribute" | "other";

const OWN = /^(id|uid|uuid|guid|pk|identifier)$/;
const IDENTIFIER =
  /^(code|key|symbol|ticker|url|uri|permalink|slug|sku|isbn\d*|issn|isin|cusip|doi|ean|gtin|iata|icao)$/;
const ISO_CODE = /^(iso(3166\d?|639\d?|4217)?(a|alpha|numeric)?([23][cn]?)?|alpha[23][bt]?)(code)?$/;
const IDENTIFIER_ENDING = /^(id|uid|uuid|guid|identifier|code|key|symbol|ticker|slug|sku)$/;
const NUMBER_ENDING = /^(no|nr|num|number)$/;
const TIME = /^(year|month|quarter|week|day|date|datetime|time|timestamp|period|epoch)$/;
/** `time` is a point in time, and `response_time` is a measure. */
const TIME_ENDING = /^(year|date|datetime|timestamp)$/;
const FREE_TEXT =
  /^(desc|description|comment|note|text|message|summary|body|content|remark|review|reason|question|answer|quote|sentence|title|headline|subject)s?$/;
const SHARED =
  /^((first|last|given|family|sur|fore)name|(zip|post|postal|area|status|error|exit|currency)code|zip|address)$/;

/** Whether a dataset's name ends with a noun or its English plural, as `shop_categories` does with `category`. */
function isTableOf(noun: string, dataset: string): boolean {
  const words = wordsOf(dataset);
  return noun !== "" && words.some((_, from) => isSameNoun(noun, words.slice(from).join("")));
}

export function nameKind(name: string, dataset: string): NameKind {
  const words = wordsOf(name);
  const [whole, last, noun] = [words.join(""), words.at(-1) ?? "", words.slice(0, -1).join("")];
  const endsAsIdentifier = IDENTIFIER_ENDING.test(last);
  const isQualified = endsAsIdentifier || NUMBER_ENDING.test(last);
  const namesTable = (isQualified && isTableOf(noun, dataset)) || (endsAsIdentifier && isTableOf(whole, dataset));
  const leadsWithId = words[0] === "id" && isTableOf(words.slice(1).join(""), dataset);
  if (OWN.test(whole) || namesTable || leadsWithId || (whole.endsWith("id") && isTableOf(whole.slice(0, -2), dataset)))
    return "own";
  if (IDENTIFIER.test(whole) || ISO_CODE.test(whole)) return "identifier";
  if (SHARED.test(whole)) return "attribute";
  if (endsAsIdentifier || words[0] === "id") return "qualified";
  if (TIME.test(whole) || TIME_ENDING.test(last)) return "time";
  return FREE_TEXT.test(last) ? "attribute" : "other";
}

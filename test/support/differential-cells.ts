import { formatOf } from "../../src/values/format.js";
import { ByteClassifier, UNSETTLED } from "../../src/input/csv/fast/byte-classifier.js";
import { CELL_CLASSES } from "../../src/stats/counter.js";
import { classifier, WORDS } from "../../src/values/cell-class.js";

/** Seeded choices. */
export class Dice {
  constructor(private state: number) {}

  below(limit: number) {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) % limit;
  }

  oneIn(count: number) {
    return this.below(count) === 0;
  }

  pick<Item>(items: readonly Item[]) {
    return items[this.below(items.length)]!;
  }

  some<Item>(count: number, make: (index: number) => Item) {
    return Array.from({ length: count }, (_, index) => make(index));
  }
}

const list = (text: string) => text.split("|");
const EDGES = list("00|01|02|02|04|09|10|11|12|13|14|15|23|24|28|29|29|30|31|32|47|48|59|60|68|69|99");

/** What each `{letter}` of a template stands for. */
const PARTS: Record<string, (dice: Dice) => string> = {
  n: (dice) => dice.pick(list("0|0|1|1|2|5|9")),
  e: (dice) => dice.pick(EDGES),
  s: (dice) => String(Number(dice.pick(EDGES))),
  M: (dice) => dice.pick(list("01|02|02|04|12|12|13|00")),
  d: (dice) => dice.pick(list("01|12|13|28|29|30|31|32|00")),
  H: (dice) => dice.pick(list("00|01|09|12|13|14|15|23|24")),
  m: (dice) => dice.pick(list("00|00|01|30|59|59|60")),
  y: (dice) => dice.pick(list("2024|2023|2000|1900|1999|1960|0000|0400|1400|1401|9999")),
  t: (dice) => dice.pick(list("000|012|123|159|160|999")),
  N: (dice) =>
    dice.pick(
      list("Jan|feb|February|APR|May|June|Sept|September|Dec|Mars|Mayo|févr.|AOÛT|März|ene|BŘEZNA|října|мая|Main"),
    ),
  W: (dice) => dice.pick(list("Mon|tues|Wednesday|THURSDAY|Sat|Sunny")),
  w: (dice) => dice.pick([...WORDS.keys()]),
};
const NUMBERS = list(
  "{n}|{s}|{e}|{t}|{y}|{y}{y}{t}|{n}.{n}|{e}.{e}|{s}.{t}|{t}.{t}|{y}.{t}|{n}.{y}|{n}.|.{e}|{n},{t}|{t},{t}|{e},{t}.{e}|" +
    "{t}.{t},{n}|{e} {t}|{n}\u00a0{t},{n}|{t}'{t}|{n}\u2019{t}|{n},{e},{t}|{n}e{n}|{e}E{t}|{n}e−{y}|{n}.{n}e-{e}|{n}e{y}{n}|" +
    "{e}.{n}|{n}.{y}|{s}.{y}{n}|{y}{n}",
);
const DATES = list(
  "{y}-{M}-{d}|{y}-{M}-{d}|{y}-{M}-{d}|{y}-{s}-{s}|{y}/{M}/{d}|{y}.{M}.{d}|{d}/{M}/{y}|{s}/{s}/{e}|{e}-{e}-{e}|{s}.{s}.{e}|" +
    "{d}. {M}. {y}|{d} {N} {y}|{s}{N}{e}|{d}-{N}-{e}|{s}. {N} {y}|{N} {d}, {y}|{N}.{s}.{e}|{N}  {s} {y}|{y}-{N}-{s}|" +
    "{y} {N} {d}|{y}年{s}月{s}日|{W}, {d} {N} {y}|{W} {y}-{M}-{d}|{y}{M}{d}|{d}:{M}:{y}|{H}:{d}/{M}|{M}/{y}|" +
    "{s} de {N} de {y}|{n}er {N} {y}|{y}. {N} {s}.|{s} {N} {y} г.",
);
const TIMES = list(
  "{e}:{m}:{m}|{H}:{m}|{s}:{m}|{H}:{m}:{m}|{H}:{m}:{m}|{H}:{m}:{m}.{t}|{H}:{m}:{m},{y}{y}|{H}.{m}.{m}|{H}{m}{m}",
);
const ZONES = list(
  "|||||Z|z| AM|pm| p.m.|\u202fPM|+{H}|-{H}:{m}|+{H}{m}| +{H}{m}| UTC| cest| GMT+{s}| UTC-{n}{m}| PM EST",
);
const OTHERS = list(
  "{w}|{w}|{w}{n}|{N}|{W}|Mary {s}|Sunrise Road {s}|{s} Main St|{t}-{t}-{y}|{y}{n}-{y}|A{t}|{n}.{n}.{n}|é{n}|日本|x|" +
    "{W} {N} {d} {H}:{m}:{m} UTC {y}|{W} {N} {s} {H}:{m}:{m} {y} +{H}{m}",
);
const MARKS = [..." \t\u00a0-+−.,:/%'\"eETZ0195amé\0"];

/** Lists of formats that a column could declare. */
export const OWN_FORMATS = [
  ...[["1|0"], ["2|1"], ["ja|nein"], ["yyyyMMdd"], ["yyyyMMdd'T'HHmmssXXX"], ["dd:MM:yyyy"], ["HH':'dd/MM"]],
  ...[["MM/yyyy"], ["d/M/yy", "M/d/yyyy h:mm a"], ["dMMMyy"], ["HHmmss"], ["yyyy-MM-dd HH:mm:ssXXX"], ["HH.mm.ss"]],
  ...[["$#,##0.#"], ["'EUR' #,##0.#"], ["#.##0,# €"], ["€#,##0.#"], ["0.#%"], ["#,##0.#;−#,##0.#"]],
  ...[["yyyy-MM-dd HH:mm:ss"], ["yyyy-MM-dd HH:mm:ss", "yyyyMMdd", "yyyyMMddHHmmss"], ["yyyy-MM-dd'T'HH:mm:ss z"]],
  ...[["M/d/yyyy", "yyyyMMdd"], ["yyyy-MM-dd HH:mm:ss a"], ["yyyy-dd-MM"]],
  ...[["whole float"], ["late hours"], ["d MMM yyyy@intl"], ["0.#@padded", "NaN"], ["(#,##0.#)", "#.##0,#-"]],
];

/** A family of cells that look alike, and so are likely to share signatures. */
export function cellFamily(dice: Dice, given?: string) {
  const time = () => dice.pick(TIMES) + dice.pick(ZONES);
  let template =
    given ??
    dice.pick([
      () => dice.pick(list("|||||-|-|+|−|$|$-|EUR |€|€ -")) + dice.pick(NUMBERS) + dice.pick(list("||||||%| %| €")),
      () => dice.pick(["(#)", "#-", "(#%)"]).replace("#", dice.pick(NUMBERS)),
      () => dice.pick(DATES),
      () => dice.pick(DATES) + dice.pick(list("T|T| | |, | at | à |_|:| - ")) + time(),
      () => dice.pick([time(), dice.pick(OTHERS), dice.pick(OTHERS)]),
      () => dice.pick(NUMBERS),
    ])();
  if (dice.oneIn(8)) template = dice.pick(["", " ", "\t", "     "]) + template + dice.pick(["", " ", "\t", " \u00a0"]);
  if (dice.oneIn(60)) template += dice.pick(["{n}", "x", " "]).repeat(dice.pick([60, 78, 81]));
  const [place, cut, mark] = [dice.oneIn(4) ? dice.below(24) : Infinity, dice.below(2), dice.pick([...MARKS, ""])];
  return () => {
    const text = template.replace(/\{(.)\}/g, (_, letter: string) => PARTS[letter]!(dice));
    return place > text.length ? text : text.slice(0, place) + mark + text.slice(place + cut);
  };
}

/** Holds cells against the classifier. `settled` counts those that needed no text. */
export function compareClasses(cells: readonly string[], patterns: readonly string[]) {
  const formats = patterns.map((pattern) => formatOf(pattern)!);
  const [reader, classify] = [new ByteClassifier(formats), classifier(formats)];
  let settled = 0;
  for (const [at, cell] of cells.filter(Boolean).entries()) {
    // The bytes around a cell must not count.
    const bytes = Buffer.from(`${"1:,"[at % 3]}${cell}${',\n"5 '[at % 5]}00:00 pm`);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const number = reader.read(bytes, 1, 1 + Buffer.byteLength(cell), view);
    if (number === UNSETTLED) continue;
    settled++;
    const [fast, reference] = [CELL_CLASSES[number]!.key, classify(cell).key];
    if (fast !== reference) return { settled, difference: JSON.stringify({ cell, patterns, fast, reference }) };
  }
  return { settled, difference: undefined };
}

export function compareSeededClasses(seed: number) {
  const dice = new Dice(seed);
  const isoStart = dice.oneIn(6) ? `{y}-{M}-{d}${dice.pick(["T", " "])}{H}:{m}:{m}${dice.pick(ZONES)}` : undefined;
  return compareClasses(dice.some(60, cellFamily(dice, isoStart)), dice.oneIn(2) ? [] : dice.pick(OWN_FORMATS));
}

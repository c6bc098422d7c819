// The letters of the languages that each family of code pages is used for.

/** Each entry has the accented letters of one language. */
export const WESTERN: readonly string[] = [
  "àâçéèêëîïôùûüœ",
  "äöüßé",
  "áéíóúñü",
  "áàâãçéêíóôõú",
  "àèéìòù",
  "àçèéíïòóú",
  "åäöé",
  "æøåé",
  "áðéíóúýþæö",
];
export const CENTRAL: readonly string[] = [
  "ąćęłńóśźż",
  "áčďéěíňóřšťúůýž",
  "áäčďéíľňóôšťúýž",
  "áéíóöőúüű",
  "ăâîşţ",
  "čćđšž",
  "äöüß",
];
export const TURKISH: readonly string[] = ["çğıİöşüâ"];
export const BALTIC: readonly string[] = ["ąčęėįšųūž", "āčēģīķļņšūž", "äõöüšž"];

/** Letters in positions that real words do not have, but that a wrong code page produces. */
export const MISPLACED: RegExp = new RegExp(
  [
    "[ìòù](?=\\p{L})",
    "è(?=[aeiouáíýk])|(?<!\\p{L})è(?=\\p{L})",
    "(?<=[aeiouáí])[øæ]|ø(?=[aeouáí])|(?<=i)æ|æ(?!\\p{L})",
    "(?<=[jlmnrs])ř",
    "(?<=[b-df-hj-np-tv-xz])[čšę](?=[b-df-hjlmp-tv-xz]e|l[nd])",
    "ń(?=[aeiou])|ă(?=o)|ő(?=es)",
    "(?<=\\p{L})þ|(?<!\\p{L})[ðë]|œ(?![uidne])",
  ].join("|"),
  "gu",
);

export interface Script {
  letter: RegExp;
  /** The characters that make up most of any text. */
  frequent: RegExp;
  /** Sequences that the script does not have. */
  impossible?: RegExp;
}

export const CYRILLIC: Script = {
  letter: /[а-яёіїєґўјљњћђџ]/,
  frequent: /[оеаинтсрвлкмдпуя]/,
  impossible: /(?<!\p{L})[ьъы]|[аеиоуыэюя][ьъы]|[бвгджзклмнпрстфхцчшщ]й/gu,
};
export const GREEK: Script = {
  letter: /[ά-ώ]/,
  frequent: /[αοιετσςνηυρπκμλάέίόή]/,
  impossible: /ς(?=\p{L})|[βγδζθκλμπσφχψ](?!\p{L})/gu,
};
export const HEBREW: Script = { letter: /[א-ת]/, frequent: /[יוהלארתבמשנםןדע]/, impossible: /[ךםןףץ](?=\p{L})/gu };
export const ARABIC: Script = { letter: /[ء-يپچژگک]/, frequent: /[اليمونرتبةعدسهح]/, impossible: /[ةى](?=\p{L})/gu };
export const THAI: Script = {
  letter: /[\u0e01-\u0e4e]/,
  frequent: /[านรอกเงมยลวดทสตะป]|\p{Mn}/u,
};

export const JAPANESE: Script = {
  letter: /[\p{sc=Han}々]/u,
  frequent:
    /[ぁ-んァ-ヶー日本人年月名前氏東京都大阪府県市区町村山田川中野藤木井子郎金額数量価格住所番号商品会社国部時間別計]/,
};
export const SIMPLIFIED: Script = {
  letter: /\p{sc=Han}/u,
  frequent:
    /[的一是不了在人有中大为上个国年月日时名称姓城市省区县北京海广州深东南西山江张王李刘陈三四五数量价格金额号码地址电话公司产品部门性别男女龄类型编备注]/,
};
export const TRADITIONAL: Script = {
  letter: /\p{sc=Han}/u,
  frequent:
    /[的一是不了在人有中大為上個國年月日時名稱姓城市區縣台臺北高雄新東南西山張王李林陳三小明數量價格金額號碼地址電話公司產品部門性別男女齡類編備註]/,
};
export const KOREAN: Script = {
  letter: /[가-힣]/,
  frequent:
    /[이다의는에을를하가고지기서한로사리자도시대인수정부일어아나구전상주제성동원장국보소경스해화용명번호름김박최영민철희울산천광진연월금액격품량남여미현우유재신문학공회업과계]/,
};

/** What text in one language looks like, as far as that tells code pages apart. */
export type Alphabet = {
  /** ISO 639-2/T. */
  languages: string[];
  script: "latin" | "other" | "cjk";
  /** The most used first. */
  encodings: string[];
  /** The letters outside ASCII, roughly from the most frequent. For CJK, only the most frequent. */
  letters: string;
  /** Words that are common in dialogue. */
  words: string[];
};

const WESTERN = "windows-1252 iso-8859-15";
const CENTRAL = "windows-1250 iso-8859-2";
const BALTIC = "windows-1257 iso-8859-13 iso-8859-4";
const CYRILLIC = "windows-1251 iso-8859-5";

type Row = [languages: string, encodings: string, letters: string, words?: string];

const LATIN: Row[] = [
  ["eng", WESTERN, "éñáíóèüöçàäïêúâôë", "the you and that what is this of it my"],
  ["fra", WESTERN, "éàèçêôîùûâœïë", "je vous est pas le les que et une il"],
  ["spa glg eus", WESTERN, "íáéóñúü", "que el es los qué por una está y lo"],
  ["por", WESTERN, "ãéáêçíóõúàâô", "não que você um uma eu com para é os"],
  ["deu", WESTERN, "üäöß", "ich das ist nicht und sie der die ein wir"],
  ["ita", WESTERN, "èàòùìé", "che non di il è per sono un cosa più"],
  ["cat", WESTERN, "éàèóíòçúïü", "que és els amb per una què això"],
  ["nld afr", WESTERN, "éëïèóêö", "ik het een niet dat van wat zijn"],
  ["swe", WESTERN, "äåöé", "jag det är inte att och vad har"],
  ["dan nor nob nno", WESTERN, "åøæé", "jeg det er ikke og har på til"],
  ["fin", WESTERN, "äö", "ei että hän mitä se olen minä on"],
  ["isl fao", WESTERN, "ðáíþéóæöúýø", "ég að er það ekki þú og við"],
  ["sqi", `${WESTERN} windows-1250`, "ëç", "të në është nuk për një dhe"],
  ["est", `${BALTIC} ${WESTERN}`, "äõüöšž", "ma ei see on sa et kas mis"],
  ["ces", CENTRAL, "íáěéřžýčšůúňťďó", "se je že jsem co ale tak jsi není na"],
  ["slk", CENTRAL, "áíčžéýšťúľôňďóäĺŕ", "sa je že som čo nie ako na"],
  ["pol", CENTRAL, "łężąśóćńź", "nie się jest że co tak na jak w z"],
  ["hun", CENTRAL, "éáöóőíüúű", "az nem hogy egy és van ez meg"],
  ["hrv bos srp slv", CENTRAL, "šžčćđ", "je da se ne sam što ti to kaj sem"],
  ["ron", CENTRAL, "ăşţîâ", "nu să şi că este ce pe în"],
  ["tur", "windows-1254", "ıüşçğöİâ", "bir bu ve ne ben için değil çok mi"],
  ["lit", BALTIC, "šėžąįųūčę", "aš tai ir kad ne taip kaip yra"],
  ["lav", BALTIC, "āēīšūņļžķčģ", "es tu ir ka tas un kas nav"],
  ["vie", "windows-1258", "\u0301\u0323\u0300\u0309ôđêươâàá\u0303ăóíúùéè", "tôi không là có anh ta"],
];

const OTHER: Row[] = [
  ["rus", `${CYRILLIC} koi8-r ibm866`, "оеатнисвлркмдуяпыьчбзгйжшхюэцщёфъ", "не что я ты это в и на он мы да"],
  ["ukr", `${CYRILLIC} koi8-u`, "оанеиітвсрмкдлуяпзьбчгйжщхшюцєїфґ", "не що я ти це в і на так"],
  ["bel", CYRILLIC, "аныеіртслкядмвоуўзпцьбшчэгйхжюёф", "не што я ты гэта і на"],
  ["bul", CYRILLIC, "аеотинсрвдклмпзяъгбучщшжйхцфюь", "да не се е на ще това си"],
  ["srp mkd", CYRILLIC, "аеоинтсрдмвјукплзгбшчћжцњљхђфќѓџѕ", "да не се је на што сам ќе"],
  ["ell", "windows-1253 iso-8859-7", "αοετνισρκμπυςηλίάέόδγωήύχθώφβξζψϊΐϋ", "να το δεν και είναι θα μου τι"],
  ["heb", "windows-1255", "יוהאלתמרבנשעםדכחקפזסגןטצךףץ", "לא את אני זה מה של אתה"],
  ["ara", "windows-1256 iso-8859-6", "الينمهوتأركبعدفسقحذةجإشىصخطئضثغزءظآؤًُـ", "لا من في أن ما هذا على"],
  ["fas urd", "windows-1256", "ايهنردموتبشکسكخلزفگعآقچجحپصطغضظذثئژ", "که به من رو از اين تو"],
  ["tha", "windows-874", "าน่อร้กเงมัยวีไดทลิคหตะบขปจแสุพใช็ืโู์ำึถณผฉซญศธภษๆฟ๊ฝฐฮ๋ฤ"],
];

const CJK: Row[] = [
  [
    "zho",
    "gb18030 big5",
    "的我你是了不一这這们們他有在好么麼个個来來人就要说說会會到没沒那什吗嗎去想道她知上为為能看以可很都得对對也大事里裡吧啊还還" +
      "样樣子时時和下过過现現做给給把天生真起出着著点點走谢謝让讓自己只怎中家心话話别別多再快开開后後请請见見回地候太呢如果小",
  ],
  ["jpn", "shift_jis euc-jp", "私何人今日見言行来大事分一思出前気彼君僕俺本当手間時話生中子知無上女男待者誰"],
  [
    "kor",
    "euc-kr",
    "이다는가어고지그아하요에나을은해야도서리게니한거있내의를기사로자네라시만면들마말난안데무오여일수보제없대까했" +
      "우정것구신러세인좀뭐왜주저할겠었잖래알습건걸당전모너잘같좋년녕합",
  ],
];

const alphabetsOf = (script: Alphabet["script"], rows: Row[]): Alphabet[] =>
  rows.map(([languages, encodings, letters, words]) => ({
    languages: languages.split(" "),
    script,
    encodings: encodings.split(" "),
    letters,
    words: words?.split(" ") ?? [],
  }));

export const ALPHABETS = [...alphabetsOf("latin", LATIN), ...alphabetsOf("other", OTHER), ...alphabetsOf("cjk", CJK)];

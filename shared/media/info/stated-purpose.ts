import { parseLanguage } from "../../base/languages/language.ts";
import { onceForEachText } from "../../base/text/remember.ts";
import type { AudioStream, Purpose, SubtitleStream } from "./media-info.ts";
import { tellingParts } from "./name-labels.ts";

/**
 * How names say a purpose. `anywhere` is beyond doubt. `alone` has words that films are also called by, such as "Signs"
 * and "The Score", so they count only where a part of the name has nothing else but labels.
 */
type Wording = { purpose: Purpose; anywhere: RegExp; alone?: RegExp };

const COMMENTARY: Wording = {
  purpose: "commentary",
  anywhere:
    /comm?ent[aá](?:r|ir|ar)|komm?ent(?:ar|ator|ti)|\bcommento\b|(?:director|cast|crew|audio)(?:'?s)? comments?\b|комментар|コメンタリ|解[说說]|[评評][论論]|코멘터리|음성 ?해설/,
  alone: /^comments?$/,
};

const FOR_SOUND: Wording[] = [
  {
    purpose: "description",
    anywhere:
      /descri(?:ption|ptive|bed)|[aá]udio[- ]?(?:d[eé]s[ck]ri|deskry|beschr)|descripci[oó]n|descriç[aã]o|h[oö]e?rfilm|h[oö]rfassung|bildbeschreibung|sehbehindert|visual(?:ly)?[- ]impair|for the blind|malvoyant|audiovision|s[iy]nstolk|syntolk|kuvailutulk|тифло|аудиодескрип|аудиоописан|音声ガイド|解説(?:音声|放送)|口述影像|[无無]障[碍礙]|화면 ?해설/,
    alone: /^(?:ad|dvs|narration|narrated)$/,
  },
  COMMENTARY,
  {
    purpose: "score",
    anywhere:
      /isolated (?:\S+ )?(?:score|music|soundtrack)|(?:score|music)[- ]only|music (?:&|and|\+) (?:sound )?effects|\bm ?& ?e\b|isolierte|(?:musique|partition) (?:seule|isolée)|(?:música|banda sonora) aislada|(?:sonora|musica) isolata|(?:trilha|música)(?: sonora)? isolada|только музыка|音楽のみ|[纯純]音[乐樂]/,
    alone: /^(?:score|music|filmmusik|musik|musique|música|musica|muziek|muzyka|музыка)$/,
  },
  {
    purpose: "compatibility",
    anywhere: /[ck]ompat[ií]?bil|compatible|kompatybil|совместим|互換|兼容|호환/,
    alone: /^(?:compat|fallback|downmix|core|embedded)$/,
  },
];

const FOR_SUBTITLES: Wording[] = [
  COMMENTARY,
  {
    purpose: "sdh",
    anywhere:
      /\b(?:sdh|cc|hoh)\b|hearing[- ]impaired|hard[- ]of[- ]hearing|closed[- ]caption|for the deaf|h[oö]e?rgesch|geh[oö]e?rlos|malentendant|\bs[ou]{1,2}rd[oi]?s?\b|non udenti|slechthorend|hörselskad|hørehæmm|hørselshemm|kuulovamm|niesłysząc|глухих|слабослыш|聴覚障|[听聽]障|청각 ?장애/,
    alone: /^hi$/,
  },
  {
    purpose: "main",
    anywhere:
      /\bfull\b(?![- ]?hd)|(?<!foreign |alien |forced |english )\bdialog(?:ue)?s?\b|vollständig|komplett|\bcompl[eè]t[eoia]?s?\b|volledig|pełne|полн[ыа]|完整|전체/,
  },
  {
    purpose: "forced",
    anywhere:
      /\bforced[- ](?:sub|only|narrative|for\b|by\b|track|parts|dialog)|(?:foreign|alien|non[- ]english)[- ](?:\S+ )?(?:parts|only|dialog|speech|scenes)|erzwungen|forciert|\bforcée?s?(?!\p{L})|forzad[oa]s?\b|forzat[oiae]\b|forçad[oa]s?\b|geforceerd|\btv[iu]ng(?:ad|en|ne)|pakotet|wymuszon|форс(?:ир|аж)|принудительн|強制|强制|강제/u,
    alone: /(?:^| )forced$|^(?:forces?|foreign|форс)$/,
  },
  {
    purpose: "signs",
    anywhere:
      /\b(?:signs?|titles?) ?(?:&|and|\+|\/|,|-)? ?(?:songs?|lyrics|karaoke)\b|\bsongs? ?(?:&|and|\+|\/|,|-)? ?signs?\b|\bs ?[&+/] ?s\b|on[- ]?screen text|надписи|看板/,
    alone:
      /^(?:signs?|songs?|lyrics|karaoke|typesetting|op ed|schilder|panneaux|carteles|letreros|cartelli|placas|песни)(?: \S+ (?:songs?|lieder|chansons|canciones|canzoni|músicas)| songs?| lieder| chansons| canciones| canzoni| op ed)?$/,
  },
];

/** A denial says that the track is the ordinary one. */
const DENIED =
  /(?<!\p{L})(?:non|not|no|un|without|nicht|ohne|sans|sin|senza|sem|não|niet|не|без)[- ]?(?:forc\p{L}*|forz\p{L}*|forç\p{L}*|erzwungen\p{L}*|geforceerd|форс\p{L}*|sdh|hi|cc|ad|signs|songs|[ck]omm?ent[aá]\p{L}+|(?:audio[- ]?)?des[ck]ri\p{L}+)(?!\p{L})|\bsdh[- ](?:removed|stripped)|非強制|非强制/gu;

/** A remux's lossless track often lists its lossy core. */
const ABOUT_THE_CORE = /(?<=(?:true-?hd|dts-?hd|dts[:-]x|master audio).{0,80})\([^()]*(?:core|embedded)[^()]*\)/g;

function reader(wordings: Wording[]): (name: string) => Purpose | undefined {
  return onceForEachText((name: string) => {
    const whole = name.normalize("NFC").toLowerCase().replaceAll("_", " ").replace(ABOUT_THE_CORE, " ");
    const text = whole.replace(DENIED, " ");
    // "Signs (2002)" is a film.
    const parts = tellingParts(text.replace(/^[^([]+\((?:19|20)\d\d\)/, " "));
    const said = wordings.find(({ anywhere, alone }) => anywhere.test(text) || parts.some((part) => alone?.test(part)));
    // "Full Metal Jacket (Forced)" has both.
    if (said?.purpose === "main" && parts.includes("forced")) return "forced";
    return said?.purpose ?? (text === whole ? undefined : "main");
  });
}

const READERS = { audio: reader(FOR_SOUND), subtitle: reader(FOR_SUBTITLES) };

/** What broadcasters put in the place of a language. */
const DESCRIPTION_CODES = ["qad", "nar"];

/** What a track says of itself, by its flags, its name and its language code; nothing where it does not say. */
export function statedPurpose(track: AudioStream | SubtitleStream, name = track.title): Purpose | undefined {
  const { type, flags } = track;
  const named = name ? READERS[type](name) : undefined;
  if (type === "audio") {
    if (flags.visualImpaired || DESCRIPTION_CODES.includes(parseLanguage(track.language)?.code ?? "")) {
      return "description";
    }
    return flags.commentary && named !== "description" ? "commentary" : named;
  }
  if (flags.commentary) return "commentary";
  // Anime often has the flag on its full track, so that it shows by itself.
  if (flags.forced && (named === undefined || named === "sdh")) return "forced";
  return flags.hearingImpaired && (named === undefined || named === "main") ? "sdh" : named;
}

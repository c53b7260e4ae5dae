import { expect, test } from "vitest";
import { withPurposes } from "../../shared/media/info/purpose.ts";
import { purposeOf } from "../../shared/media/info/track-names.ts";
import { audio, media, subtitle } from "../support/media.ts";

const purposes = (tracks, more) =>
  withPurposes(media("mkv", tracks, more))
    .streams.map(purposeOf)
    .join(" ");
const wronglyRead = (make, purpose, names) => names.split("|").filter((title) => purposeOf(make(title)) !== purpose);

test.each([
  [
    "forced",
    "Forced|English (Forced)|Forced SRT|Forcés|FR Forces|Erzwungen|Deutsch forced|Foreign parts only|Forzados",
  ],
  ["forced", "Forzati|Forçada|Geforceerd|Tvungen|Wymuszone|Форсированные|強制字幕|강제|Full Metal Jacket (Forced)"],
  ["signs", "Signs & Songs|S&S|Signs/Songs [GJM]|English Signs|Songs + Signs|Надписи|[Group] Signs|Titles & Songs"],
  ["sdh", "SDH|English [CC]|Hearing impaired|English (HI)|Für Hörgeschädigte|Sourds et malentendants|Full SDH"],
  ["commentary", "Commentary|Audiokommentar|Commentaire|Comentarios|Commento del regista|Комментарии|Commentary SDH"],
  [
    "main",
    "non-forced|Not Forced|Full + Songs|Dialogue + Signs|English (no SDH)|Complets|Полные|Hindi|Nicht erzwungen",
  ],
  ["main", "Forced Vengeance|Signs (2002) 1080p|Signs.2002.BluRay|Brute Force|Vital Signs|No Comment|Hi, Mom!"],
])("subtitles are %s by the names %s", (purpose, names) => {
  expect(wronglyRead((title) => subtitle("subrip", { title }), purpose, names)).toEqual([]);
});

test.each([
  ["description", "English [AD]|AD|English AD 5.1|DVS|Descriptive Audio|Audiodescription|Hörfilm|Audiodescripción"],
  ["description", "Audiodescrizione|Audiodescrição|Syntolkning|Audiodeskrypcja|Тифлокомментарий|音声ガイド|화면해설"],
  ["commentary", "Director's Commentary (1998)|Kommentar|Commentaar|Komentarz|コメンタリー|导演评论|코멘터리"],
  ["score", "Isolated Score|Score|Music only|Music & Effects|Musique seule"],
  ["compatibility", "Compatibility Track / Dolby Digital Audio / 5.1|AC3 Core|Stereo downmix"],
  ["main", "Ad Astra|The Score 2001|The Sound of Music|Surround 5.1|Without commentary|Dracula A.D. 1972"],
  ["main", "DTS-HD MA 5.1 (DTS Core: 5.1 / 1509 kbps)|TrueHD 7.1 (AC3 Embedded: 5.1)"],
])("sound is %s by the names %s", (purpose, names) => {
  expect(wronglyRead((title) => audio("ac3", 6, { title }), purpose, names)).toEqual([]);
});

const counted = (cues, more) => subtitle("subrip", { language: "eng", cues, ...more });
const english = (codec, channels, more) => audio(codec, channels, { language: "eng", ...more });

test.each([
  ["few cues beside many", [counted(30), counted(1200)], "forced main"],
  ["few cues beside SDH", [counted(30), counted(1500, { title: "SDH" })], "forced sdh"],
  ["few cues under a name of their own", [counted(30, { title: "Trivia" }), counted(1200)], "signs main"],
  ["few cues that are called full", [counted(30, { title: "Full" }), counted(1200)], "main main"],
  ["a lone short track", [counted(30), counted(1200, { language: "ger" })], "main main"],
  ["a quiet film with a commentary", [counted(200), counted(2000, { title: "Commentary" })], "main commentary"],
  ["dialogue beside heavy typesetting", [counted(900), counted(20_000)], "main main"],
  ["a short track of forced pictures", [counted(30, { forcedCues: 30 })], "forced"],
  ["a full track with the forced flag", [counted(900, { title: "Full", flags: ["forced"] })], "main"],
  ["a lesser codec", [english("ac3", 6), english("truehd", 8), english("aac", 2)], "compatibility main compatibility"],
  ["mono before stereo", [english("ac3", 1), english("ac3", 2)], "main main"],
  ["another mix", [english("dts", 6), english("ac3", 2, { title: "Theatrical" })], "main main"],
  ["a compatibility track alone", [english("ac3", 6, { title: "Compatibility Track" })], "main"],
  [
    "language codes",
    [english("aac", 2), audio("aac", 2, { language: "qad" }), audio("aac", 2, { language: "zxx" })],
    "main description score",
  ],
  ["a silent film", [audio("aac", 2, { language: "zxx" })], "main"],
])("%s", (_, tracks, expected) => expect(purposes(tracks)).toBe(expected));

test("the film's title in a track's name says nothing", () => {
  const tracks = ["Signs", "Signs - Forced", "Signs & Songs"].map((title) => subtitle("subrip", { title }));
  expect(purposes(tracks, { title: "Signs (2002)" })).toBe("main forced signs");
});

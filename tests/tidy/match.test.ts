import { expect, test } from "vitest";
import { languageTag } from "../../shared/base/languages/language.ts";
import { sidecarLanguages, wantedSidecars } from "../../shared/convert/tidy/choose.ts";
import { matchSubtitles } from "../../shared/convert/tidy/match.ts";
import { matchPartsFile } from "../../shared/convert/tidy/parts.ts";

const filesOf = (paths) =>
  paths.map((path) => ({ path, folders: path.split("/").slice(0, -1), name: path.split("/").at(-1) }));

test.each([
  ["Film", "English", "en full"],
  ["Film", "2_English", "en full"],
  ["Film", "Episode_subtitle_eng", "en full"],
  ["Film", "Film.EN", "en full"],
  ["Film", "English (2)", "en full"],
  ["Film", "English/Film", "en full"],
  ["Film", "Bengali", "bn full"],
  ["Film", "Film.pt-BR", "pt-BR full"],
  ["Film", "Film.pt_br.forced", "pt-BR forced"],
  ["Film", "Brazilian.por", "pt-BR full"],
  ["Film", "Portuguese (Brazil)", "pt-BR full"],
  ["Film", "Brazilian Portuguese", "pt-BR full"],
  ["Film", "Spanish (Latin America)", "es-419 full"],
  ["Film", "Latin", "la full"],
  ["Film", "Film.de-AT", "de-AT full"],
  ["Film", "Film.en-uk", "en-GB full"],
  ["Film", "Film.uk", "uk full"],
  ["Film", "Film.no.sdh", "no sdh"],
  ["Film", "English [Forced]", "en forced"],
  ["Film", "forced.eng", "en forced"],
  ["Film", "English non-forced", "en full"],
  ["Film", "English (Hearing Impaired)", "en sdh"],
  ["Film", "Film.en.cc", "en sdh"],
  ["Film", "Film.en.hi", "en sdh"],
  ["Film", "Film.en-HI", "en sdh"],
  ["Film", "HI.eng", "en sdh"],
  ["Film", "Film.hi", "hi full"],
  ["Film", "Hindi.hi", "hi full"],
  ["Film", "English Commentary", "en commentary"],
  ["Film", "English (Songs)", "no-language"],
  ["Film", "Revenge", "no-language"],
  ["The English Patient (1996)", "The.English.Patient", "no-language"],
  ["The English Patient (1996)", "The.English.Patient.1996.fre", "fr full"],
  ["The English Patient (1996)", "2_English", "en full"],
  ["Johnny English (2003)", "Johnny.English", "no-language"],
  ["Johnny English (2003)", "Johnny.English.English", "en full"],
  ["English Vinglish (2012)", "English", "en full"],
  ["It (2017)", "It", "no-language"],
  ["It (2017)", "It.it", "it full"],
  ["It", "It.eng", "en full"],
  ["Dan in Real Life", "Dan in Real Life", "no-language"],
  ["Say Hi", "Say.Hi.en", "en full"],
  ["Forced (2020)", "Forced.en", "en full"],
])("beside %s, %s is %s", (video, name, expected) => {
  const { fitting, unmatched } = matchSubtitles("Films", [`${video}.mkv`], filesOf([`${name}.srt`]));
  const [found] = fitting.get(`${video}.mkv`) ?? [];
  expect(found ? `${languageTag(found.language)} ${found.kind}` : unmatched[0].why).toBe(expected);
});

const NUMBERED = ["Episode 1", "Episode 10", "Episode 11"];
const SHOW = ["Show.S01E01.720p", "Show.S01E10.720p", "Show.S02E01.720p", "Show.S01E02E03.720p"];

test.each([
  [NUMBERED, "Episode1/Episode1_subtitle_eng", "Episode 1"],
  [NUMBERED, "Episode10/eng", "Episode 10"],
  [NUMBERED, "01/English", "Episode 1"],
  [NUMBERED, "S01E11.en", "Episode 11"],
  [NUMBERED, "S02E01/English", "no-video"],
  [NUMBERED, "Episode1/Episode10.en", "no-video"],
  [NUMBERED, "English", "several-videos"],
  [["Episode 10"], "Episode1/English", "no-video"],
  [SHOW, "Show.S01E10.720p/2_English", SHOW[1]],
  [SHOW, "1x01/English", SHOW[0]],
  [SHOW, "show.s2e1.other.release.en", SHOW[2]],
  [SHOW, "Season 2/Episode 1/English", SHOW[2]],
  [SHOW, "Episode1/English", "several-videos"],
  [SHOW, "S01E02-03.en", SHOW[3]],
  [SHOW, "S01E02.en", "no-video"],
  [SHOW, "S03E01/English", "no-video"],
  [["Show - 03 [720p]", "Show - 04 [720p]"], "Episode 3/English", "Show - 03 [720p]"],
  [["Pilot"], "Finale/English", "no-video"],
  [["Film", "sample", "Film-sample", "Film-trailer", "Making of-featurette"], "English", "Film"],
  [["Film", "Film-trailer"], "Film-trailer.en", "Film-trailer"],
  [["Film"], "Film-trailer.en", "no-video"],
  [["Film"], "Film.sample.en", "no-video"],
  [["The-Big-Short"], "English", "The-Big-Short"],
  [["sample"], "English", "no-video"],
  [[], "English", "no-video"],
  [["Alien", "Alien 3", "Aliens"], "Alien.3.en", "Alien 3"],
  [["Alien", "Alien 3", "Aliens"], "Alien.en", "Alien"],
  [["Alien"], "Aliens.en", "no-video"],
  [["Alien"], "Track3_subtitle_eng", "Alien"],
  [["Dune (2021)"], "Dune.1984.en", "no-video"],
  [["Dune (2021)"], "Heat.2021.en", "no-video"],
  [["Dune (2021) Bluray-1080p"], "Dune.Part.One.2021.DD5.1x264-GRP.en", "Dune (2021) Bluray-1080p"],
  [["Film"], "Film.cd1.en", "no-video"],
  [["Ame\u0301lie", "Heat"], "Am\u00e9lie.en", "Ame\u0301lie"],
])("among %j in Season 1, %s goes to %s", (videos, name, expected) => {
  const { fitting, unmatched } = matchSubtitles(
    "Season 1",
    videos.map((video) => `${video}.mkv`),
    filesOf([`${name}.srt`]),
  );
  expect([...fitting.keys()][0]?.slice(0, -4) ?? unmatched[0].why).toBe(expected);
});

test.each([
  { offered: ["en.srt", "en.ass", "fr.srt"], needs: ["Film.en.srt from en.srt, en.ass"] },
  {
    offered: ["en.forced.srt", "en.hi.srt", "en.commentary.srt"],
    needs: ["Film.en.forced.srt from en.forced.srt", "Film.en.sdh.srt from en.hi.srt"],
  },
  { offered: ["en.sub", "en.idx", "en.sup", "en.txt"], needs: [] },
  { offered: ["en-US.srt"], needs: ["Film.en.srt from en-US.srt"] },
  { offered: ["pt.srt", "pt-BR.srt", "pt-PT.srt"], languages: "pt-BR", needs: ["Film.pt-BR.srt from pt-BR.srt"] },
  { offered: ["pt.srt"], languages: "pt-BR,pt-PT", needs: ["Film.pt.srt from pt.srt"] },
  { offered: ["en.srt", "de.srt"], rules: ":org:ger+1:any+f", needs: ["Film.de.srt from de.srt"] },
  { offered: ["en.srt"], beside: ["FILM.Eng.SRT"], needs: ["FILM.Eng.SRT is there"] },
  { offered: ["en.sdh.srt"], beside: ["Film.English.hi.srt"], needs: ["Film.English.hi.srt is there"] },
  {
    offered: ["en.srt"],
    beside: ["Film.en.forced.srt", "Film.Extended.en.srt", "Film.srt"],
    needs: ["Film.en.srt from en.srt"],
  },
])("$offered gives $needs", ({ offered, languages, rules, beside = [], needs }) => {
  const candidates = matchSubtitles("Film", ["Film.mkv"], filesOf(offered)).fitting.get("Film.mkv") ?? [];
  const said = wantedSidecars("Film.mkv", candidates, sidecarLanguages(languages, rules), beside).map(
    ({ name, present, sources }) =>
      present
        ? `${present} is there`
        : `${name} from ${sources
            .flat()
            .map(({ path }) => path)
            .join(", ")}`,
  );
  expect(said).toEqual(needs);
});

const witness = (folder, isSrt, created, modified = 0) => ({ folder, isSrt, created, modified });

test.each([
  ["an .srt", [witness("A", true, 5900), witness("A", true, 4100), witness("B", false, 5000)], "found", "A"],
  ["an .srt that is too late", [witness("A", true, 6001)], "uncertain", undefined],
  ["two folders", [witness("A", true, 5000), witness("B", true, 5000)], "uncertain", undefined],
  ["another file", [witness("A", false, 5000), witness("B", true, 0, 9000)], "uncertain", "A"],
  ["no time of creation", [witness("A", true, undefined, 9000)], "uncertain", "A"],
])("a .parts file with %s", (_, witnesses, status, output) => {
  const line = matchPartsFile("x.parts", { created: 5000, modified: 9000 }, witnesses);
  expect([line.status, line.output]).toEqual([status, output]);
});

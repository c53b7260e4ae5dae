import { covers, type Language, languageName, parseLanguage } from "../../base/languages/language.ts";
import type { RuleFlag, TrackRule } from "../../base/languages/track-rules.ts";
import type { AudioStream, SubtitleStream } from "../../media/info/media-info.ts";
import { shareLanguage } from "../../media/info/purpose.ts";
import { isForced, isFull, isMainSound, programmeKey, purposeOf, purposeRank } from "../../media/info/track-names.ts";
import type { Warning } from "./plan.ts";

export type RuledTrack = AudioStream | SubtitleStream;

/** `literal` is how striptracks reads its codes: in file order, whatever the tracks are for. */
export type Ruling = { rules: TrackRule[]; literal: boolean };

/** Music and effects in silent films carry these codes. */
const WITHOUT_SPEECH = ["mis", "zxx"];

export function nameOf(track: RuledTrack): string {
  const language = parseLanguage(track.language);
  return language ? languageName(language) : "untagged";
}

export function speaks(rule: TrackRule, language: Language | undefined): boolean {
  if (typeof rule.language !== "string") return language !== undefined && covers(rule.language, language);
  return rule.language === "any" || (rule.language === "und" && !language);
}

/** `+fd` keeps a track with either flag, but picks a default only where both are set. */
export function matches(
  rule: TrackRule,
  track: RuledTrack,
  literal: boolean,
  quantity: "some" | "every" = "some",
): boolean {
  const has = (flag: RuleFlag): boolean => (flag === "forced" ? isForced(track) : track.flags.default);
  // Signs do for a dub what forced subtitles do for a film.
  const offers = (flag: RuleFlag): boolean =>
    has(flag) || (flag === "forced" && !literal && purposeOf(track) === "signs");
  return (
    speaks(rule, parseLanguage(track.language)) &&
    (rule.with.length === 0 || rule.with[quantity](offers)) &&
    !rule.without.some(has) &&
    (rule.name === undefined || (track.title ?? "").toLowerCase().includes(rule.name))
  );
}

const isLesserForm = (lesser: RuledTrack, main: RuledTrack): boolean =>
  lesser.type === "audio" &&
  main.type === "audio" &&
  purposeOf(lesser) === "compatibility" &&
  purposeOf(main) === "main" &&
  programmeKey(lesser) === programmeKey(main);

/** Main tracks first, each in the place of the first track that has its sound. */
function mainFirst<Kind extends RuledTrack>(tracks: Kind[]): Kind[] {
  const place = (track: Kind): number => tracks.findIndex((other) => other === track || isLesserForm(other, track));
  return tracks.toSorted((a, b) => purposeRank(a) - purposeRank(b) || place(a) - place(b));
}

/** A track stays if any rule keeps it. Tracks that other rules kept count toward a rule's limit. */
function keptByRules<Kind extends RuledTrack>(tracks: Kind[], { rules, literal }: Ruling): Kind[] {
  // An untagged track may be in a wanted language, so only a rule about `und` can remove it.
  const sparesUntagged =
    rules.some((rule) => typeof rule.language !== "string") && !rules.some((rule) => rule.language === "und");
  const kept: Kind[] = [];
  for (const track of literal || rules.every(({ limit }) => limit === undefined) ? tracks : mainFirst(tracks)) {
    const keeps = (rule: TrackRule): boolean =>
      matches(rule, track, literal) &&
      kept.filter((earlier) => matches(rule, earlier, literal)).length < (rule.limit ?? Infinity);
    if (rules.some(keeps) || (sparesUntagged && !parseLanguage(track.language))) kept.push(track);
  }
  return kept;
}

/** The main tracks whose place a lesser one would take by its default flag alone. */
function displacedMains<Kind extends RuledTrack>(tracks: Kind[], kept: Kind[], { rules, literal }: Ruling): Kind[] {
  if (literal) return [];
  const isMeant = (track: Kind): boolean =>
    rules.some((rule) => (rule.name !== undefined || rule.with.includes("forced")) && matches(rule, track, false));
  return kept.flatMap((track) => {
    if (purposeOf(track) === "main" || isMeant(track) || !rules.some((rule) => matches(rule, track, false))) return [];
    const outranks = (main: Kind): boolean =>
      purposeOf(track) === "compatibility" ? isLesserForm(track, main) : isFull(main) && shareLanguage(track, main);
    return kept.some(outranks) ? [] : (mainFirst(tracks).find(outranks) ?? []);
  });
}

export function keptAudio(tracks: AudioStream[], ruling: Ruling, warnings: Warning[]): AudioStream[] {
  const { rules, literal } = ruling;
  const isWordless = (track: AudioStream): boolean =>
    WITHOUT_SPEECH.includes(parseLanguage(track.language)?.code ?? "");
  const byRules = keptByRules(tracks, ruling);
  const kept = new Set([...byRules, ...tracks.filter(isWordless)]);
  const spare = (spared: AudioStream[], why: string): void => {
    for (const track of spared.filter((each, at) => !kept.has(each) && spared.indexOf(each) === at)) {
      kept.add(track);
      const message = `No rule keeps the ${nameOf(track)} audio, but it stays because the film ${why}`;
      warnings.push({ code: "audio-kept", stream: track.index, message });
    }
  };
  spare(displacedMains(tracks, byRules, ruling), "would have only a lesser track in that language");

  const dialogue = tracks.filter((track) => isMainSound(track) && !isWordless(track));
  const needed = dialogue.length > 0 ? dialogue : kept.size === 0 ? tracks : [];
  const wanted = needed.filter((track) => rules.some((rule) => speaks(rule, parseLanguage(track.language))));
  if (!literal && rules.length > 0 && needed.length > 0 && wanted.length === 0) {
    if (!needed.some((track) => kept.has(track))) spare(tracks, "has no sound in a wanted language");
  } else if (!needed.some((track) => kept.has(track))) {
    const choices = wanted.length > 0 ? wanted : needed;
    const flagged = choices.filter((track) => track.flags.default);
    const first = flagged.length > 0 ? flagged : choices.slice(0, 1);
    const whole = choices.filter((main) => first.some((track) => track === main || isLesserForm(track, main)));
    spare(literal ? first : whole, kept.size === 0 ? "would be mute" : "would have only a commentary or music");
  }
  return tracks.filter((track) => kept.has(track));
}

/** Forced subtitles translate what a kept language leaves foreign, so they stay unless a rule rules them out. */
export function keptSubtitles(tracks: SubtitleStream[], ruling: Ruling, audio: AudioStream[]): SubtitleStream[] {
  const { rules } = ruling;
  const byRules = keptByRules(tracks, ruling);
  const kept = [...byRules, ...displacedMains(tracks, byRules, ruling)];
  const heard = audio.flatMap((track) => parseLanguage(track.language) ?? []);
  const staysAsForced = (track: SubtitleStream): boolean => {
    const language = parseLanguage(track.language);
    const about = rules.filter((rule) => speaks(rule, language));
    if (!isForced(track) || rules.length === 0 || about.some((rule) => rule.without.includes("forced"))) return false;
    return about.some((rule) => rule.language !== "any") || heard.some((each) => language && covers(each, language));
  };
  return tracks.filter((track) => kept.includes(track) || staysAsForced(track));
}

export function inRuleOrder<Kind extends RuledTrack>(tracks: Kind[], { rules, literal }: Ruling): Kind[] {
  const rank = (track: Kind): number => {
    const exact = rules.findIndex((rule) => matches(rule, track, literal));
    const near = exact >= 0 ? exact : rules.findIndex((rule) => speaks(rule, parseLanguage(track.language)));
    return near >= 0 ? near : rules.length;
  };
  return tracks.toSorted((a, b) => rank(a) - rank(b));
}

/** The track that a default rule picks. Which form of the film's sound starts is left to the devices. */
export function firstMatch<Kind extends RuledTrack>(tracks: Kind[], { rules, literal }: Ruling): Kind | undefined {
  const rank = (track: Kind): number => (literal || purposeOf(track) === "compatibility" ? 0 : purposeRank(track));
  const ranked = tracks.toSorted((a, b) => rank(a) - rank(b));
  return rules.flatMap((rule) => ranked.filter((track) => matches(rule, track, literal, "every")))[0];
}

import { difference } from "es-toolkit";
import { covers, type Language, languageName, parseLanguage } from "../../base/languages/language.ts";
import { parseTrackRules, type RuleFlag, type TrackRule } from "../../base/languages/track-rules.ts";
import { inTerminal, msg, set } from "../../base/text/message.ts";
import { onceForEachText } from "../../base/text/remember.ts";
import {
  type AudioStream,
  type MediaInfo,
  type Stream,
  type SubtitleStream,
  streamsOfType,
  type Track,
} from "../../media/info/media-info.ts";
import { isForced, isMainSound } from "../../media/info/track-names.ts";
import type { Reason } from "../devices/reason.ts";
import type { Policy } from "../settings/schema.ts";
import type { StreamPlan, TrackChoice, Warning } from "./plan.ts";

export type Choice<Kind extends Track> = {
  /** In the order wanted. */
  kept: Kind[];
  /** The track that a default rule picked. */
  preferred?: Kind;
  reordered: boolean;
};

export type Selection = {
  audio: Choice<AudioStream>;
  subtitles: Choice<SubtitleStream>;
  dropped: StreamPlan[];
  warnings: Warning[];
};

/** Music and effects in silent films carry these codes. */
const WITHOUT_SPEECH = ["mis", "zxx"];

const parsedRules = onceForEachText(parseTrackRules);

const LEFT_OUT: Reason = { code: "track-choice", message: "You left this track out" };

/** The refusal for a choice that names something other than an audio or subtitle track. */
export function wrongChoice({ streams }: MediaInfo, picked: TrackChoice | undefined): Reason | undefined {
  const tracks = streams.flatMap(({ type, index }) => (type === "audio" || type === "subtitle" ? index : []));
  const wrong = [...(picked?.drop ?? []), ...(picked?.makeDefault ?? [])].find((index) => !tracks.includes(index));
  if (wrong === undefined) return undefined;
  return {
    code: "track-choice",
    ...msg`Stream ${wrong} is no audio or subtitle track${inTerminal('; "playfit probe" lists the streams')}`,
  };
}

/** Applies the user's keep, order and default rules, which do not depend on the devices. */
export function selectTracks(media: MediaInfo, policy: Policy, picked?: TrackChoice): Selection {
  const warnings: Warning[] = [];
  const isLeftOut = ({ index }: Track): boolean => picked?.drop.includes(index) === true;
  const rulesOf = (text: string | undefined): TrackRule[] | undefined => {
    const original = parseLanguage(policy.originalLanguage);
    if (text === undefined) return undefined;
    return parsedRules(text).map((rule) =>
      rule.language === "org" && original ? { ...rule, language: original } : rule,
    );
  };
  const keepRules = (text: string | undefined, kind: string): TrackRule[] | undefined => {
    const rules = rulesOf(text);
    if (!rules?.some((rule) => rule.language === "org")) return rules;
    const said = msg`The original language is unknown, so no ${kind} track is removed; ${set("originalLanguage")}`;
    warnings.push({ code: "original-language-unknown", ...said });
    return undefined;
  };
  const arranged = <Kind extends Track>(
    kept: Kind[],
    rules: TrackRule[] | undefined,
    defaults: string | undefined,
  ): Choice<Kind> => {
    const ordered = policy.reorder && rules ? inRuleOrder(kept, rules) : kept;
    const preferred =
      ordered.find(({ index }) => picked?.makeDefault.includes(index)) ??
      rulesOf(defaults)?.flatMap((rule) => ordered.filter((track) => matches(rule, track, "every")))[0];
    if (defaults && !preferred && kept.length > 0) {
      warnings.push({
        code: "no-default-match",
        message: `No kept track matches "${defaults}", so that default is unchanged`,
      });
    }
    return { kept: ordered, preferred, reordered: ordered.some((track, at) => track !== kept[at]) };
  };

  const allAudio = streamsOfType(media.streams, "audio");
  const audioRules = keepRules(policy.keepAudio, "audio");
  const offered = allAudio.filter((track) => !isLeftOut(track));
  const audio = audioRules ? keptAudio(offered, audioRules, warnings) : offered;
  if (allAudio.length > 0 && audio.length === 0) {
    warnings.push({ code: "stream-dropped", message: "Every audio track is left out, so the result has no sound" });
  }
  const allSubtitles = streamsOfType(media.streams, "subtitle");
  const subtitleRules = keepRules(policy.keepSubtitles, "subtitle");
  const wanted = allSubtitles.filter((track) => !isLeftOut(track));
  const subtitles = subtitleRules ? keptSubtitles(wanted, subtitleRules, audio) : wanted;

  const dropped = (all: Stream[], kept: Stream[], rules: string | undefined): StreamPlan[] =>
    difference(all, kept).map((source) => {
      const message = `The rule "${rules || "none"}" does not keep this ${nameOf(source)} track`;
      return { source, action: "drop", reasons: [isLeftOut(source) ? LEFT_OUT : { code: "language", message }] };
    });
  return {
    audio: arranged(audio, audioRules, policy.setDefaultAudio),
    subtitles: arranged(subtitles, subtitleRules, policy.setDefaultSubtitles),
    dropped: [...dropped(allAudio, audio, policy.keepAudio), ...dropped(allSubtitles, subtitles, policy.keepSubtitles)],
    warnings,
  };
}

function nameOf(track: Track): string {
  const language = parseLanguage(track.language);
  return language ? languageName(language) : "untagged";
}

function speaks(rule: TrackRule, language: Language | undefined): boolean {
  if (typeof rule.language !== "string") return language !== undefined && covers(rule.language, language);
  return rule.language === "any" || (rule.language === "und" && !language);
}

/** `+fd` keeps a track with either flag, but picks a default only where both are set. */
function matches(rule: TrackRule, track: Track, quantity: "some" | "every" = "some"): boolean {
  const has = (flag: RuleFlag): boolean => (flag === "forced" ? isForced(track) : track.flags.default);
  return (
    speaks(rule, parseLanguage(track.language)) &&
    (rule.with.length === 0 || rule.with[quantity](has)) &&
    !rule.without.some(has) &&
    (rule.name === undefined || (track.title ?? "").toLowerCase().includes(rule.name))
  );
}

/** A track stays if any rule keeps it. Tracks that other rules kept count toward a rule's limit. */
function keptByRules<Kind extends Track>(tracks: Kind[], rules: TrackRule[]): Kind[] {
  // An untagged track may be in a wanted language, so only a rule about `und` can remove it.
  const sparesUntagged =
    rules.some((rule) => typeof rule.language !== "string") && !rules.some((rule) => rule.language === "und");
  const kept: Kind[] = [];
  for (const track of tracks) {
    const keeps = (rule: TrackRule): boolean =>
      matches(rule, track) && kept.filter((earlier) => matches(rule, earlier)).length < (rule.limit ?? Infinity);
    if (rules.some(keeps) || (sparesUntagged && !parseLanguage(track.language))) kept.push(track);
  }
  return kept;
}

function keptAudio(tracks: AudioStream[], rules: TrackRule[], warnings: Warning[]): AudioStream[] {
  const isWordless = (track: Track): boolean => WITHOUT_SPEECH.includes(parseLanguage(track.language)?.code ?? "");
  const kept = new Set([...keptByRules(tracks, rules), ...tracks.filter(isWordless)]);
  const dialogue = tracks.filter((track) => isMainSound(track) && !isWordless(track));
  const needed = dialogue.length > 0 ? dialogue : kept.size === 0 ? tracks : [];
  if (!needed.some((track) => kept.has(track))) {
    const wanted = needed.filter((track) => rules.some((rule) => speaks(rule, parseLanguage(track.language))));
    const choices = wanted.length > 0 ? wanted : needed;
    const flagged = choices.filter((track) => track.flags.default);
    const otherwise = kept.size === 0 ? "would be mute" : "would have only a commentary or music";
    for (const track of flagged.length > 0 ? flagged : choices.slice(0, 1)) {
      kept.add(track);
      const message = `No rule keeps the ${nameOf(track)} audio, but it stays because the film ${otherwise}`;
      warnings.push({ code: "audio-kept", stream: track.index, message });
    }
  }
  return tracks.filter((track) => kept.has(track));
}

/** Forced subtitles translate what a kept language leaves foreign, so they stay unless a rule rules them out. */
function keptSubtitles(tracks: SubtitleStream[], rules: TrackRule[], audio: AudioStream[]): SubtitleStream[] {
  const byRules = keptByRules(tracks, rules);
  const heard = audio.flatMap((track) => parseLanguage(track.language) ?? []);
  const staysAsForced = (track: SubtitleStream): boolean => {
    const language = parseLanguage(track.language);
    const about = rules.filter((rule) => speaks(rule, language));
    if (!isForced(track) || rules.length === 0 || about.some((rule) => rule.without.includes("forced"))) return false;
    return about.some((rule) => rule.language !== "any") || heard.some((each) => language && covers(each, language));
  };
  return tracks.filter((track) => byRules.includes(track) || staysAsForced(track));
}

function inRuleOrder<Kind extends Track>(tracks: Kind[], rules: TrackRule[]): Kind[] {
  const rank = (track: Kind): number => {
    const exact = rules.findIndex((rule) => matches(rule, track));
    const near = exact >= 0 ? exact : rules.findIndex((rule) => speaks(rule, parseLanguage(track.language)));
    return near >= 0 ? near : rules.length;
  };
  return tracks.toSorted((a, b) => rank(a) - rank(b));
}

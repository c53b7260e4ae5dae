import { difference } from "es-toolkit";
import { parseLanguage } from "../../base/languages/language.ts";
import { parseTrackRules } from "../../base/languages/track-rules.ts";
import { inTerminal, msg, set } from "../../base/text/message.ts";
import { onceForEachText } from "../../base/text/remember.ts";
import {
  type AudioStream,
  type MediaInfo,
  type SubtitleStream,
  streamsOfType,
  type Track,
} from "../../media/info/media-info.ts";
import type { Reason } from "../devices/reason.ts";
import type { Policy } from "../settings/schema.ts";
import {
  firstMatch,
  inRuleOrder,
  keptAudio,
  keptSubtitles,
  nameOf,
  type RuledTrack,
  type Ruling,
} from "./keep-rules.ts";
import type { PlanRequest, StreamPlan, TrackChoice, Warning } from "./plan.ts";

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

export const parsedRules = onceForEachText(parseTrackRules);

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
export function selectTracks(media: MediaInfo, policy: Policy, request: PlanRequest): Selection {
  const { tracks: picked, literalTracks: literal = false } = request;
  const warnings: Warning[] = [];
  const isLeftOut = ({ index }: Track): boolean => picked?.drop.includes(index) === true;
  const rulesOf = (text: string | undefined): Ruling | undefined => {
    const original = parseLanguage(policy.originalLanguage);
    if (text === undefined) return undefined;
    const rules = parsedRules(text).map((rule) =>
      rule.language === "org" && original ? { ...rule, language: original } : rule,
    );
    return { rules, literal };
  };
  const keepRules = (text: string | undefined, kind: string): Ruling | undefined => {
    const ruling = rulesOf(text);
    if (!ruling?.rules.some((rule) => rule.language === "org")) return ruling;
    const said = msg`The original language is unknown, so no ${kind} track is removed; ${set("originalLanguage")}`;
    warnings.push({ code: "original-language-unknown", ...said });
    return undefined;
  };
  const arranged = <Kind extends RuledTrack>(
    kept: Kind[],
    rules: Ruling | undefined,
    defaults: string | undefined,
  ): Choice<Kind> => {
    const ordered = policy.reorder && rules ? inRuleOrder(kept, rules) : kept;
    const defaultRules = rulesOf(defaults);
    const preferred =
      ordered.find(({ index }) => picked?.makeDefault.includes(index)) ??
      (defaultRules && firstMatch(ordered, defaultRules));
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

  const dropped = (all: RuledTrack[], kept: RuledTrack[], rules: string | undefined): StreamPlan[] =>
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

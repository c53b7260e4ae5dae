import { covers, isKnownLanguage, languageName, languageTag, parseLanguage } from "../../base/languages/language.ts";
import { msg, set } from "../../base/text/message.ts";
import { holds } from "../../media/containers/containers.ts";
import { BITMAP_SUBTITLES } from "../../media/info/codecs.ts";
import { type AudioStream, type Stream, streamsOfType } from "../../media/info/media-info.ts";
import { wordsOf } from "../../media/info/name-labels.ts";
import { withPurposes } from "../../media/info/purpose.ts";
import { isMainSound, purposeOf } from "../../media/info/track-names.ts";
import type { Reason } from "../devices/reason.ts";
import { fitMetadata } from "./metadata.ts";
import type { Attempt, Draft, StreamPlan } from "./plan.ts";

/** Gives subtitles the forced flag and the language that they were found to have. Neither is a reason to rewrite. */
export function withFoundLabels({ rewrite, request }: Attempt, plans: StreamPlan[]): StreamPlan[] {
  if (!rewrite || request.literalTracks) return plans;
  const isRead = (source: Stream): boolean =>
    plans.some((other) => other.source === source && other.action === "ocr" && other.forcedCues !== "only");
  // Untagged text stands for untagged pictures, which the next run would read if it had a language and they had none.
  const hasUnreadPictures = plans.some(
    ({ source, action }) =>
      action === "copy" && BITMAP_SUBTITLES.includes(source.codec) && !source.language && !isRead(source),
  );
  return plans.map((plan) => {
    const { source, output, sidecar } = plan;
    if (source.type !== "subtitle" || output?.type !== "subtitle") return plan;
    const detected = hasUnreadPictures ? undefined : source.detectedLanguage;
    const language = output.language ?? (isRead(source) ? request.ocr?.get(source.index)?.language : detected);
    const forced =
      output.flags.forced || (purposeOf(source) === "forced" && sidecar === undefined && holds(rewrite, "flags"));
    if (language === output.language && forced === output.flags.forced) return plan;
    return { ...plan, output: { ...output, language, flags: { ...output.flags, forced } } };
  });
}

/** Gives the film's own sound the original language, where it has no tag and can hardly be a dub. */
export function withOriginalLanguage({ policy, request, media, rewrite }: Attempt, draft: Draft): Draft {
  if (!policy.tagOriginalAudio || request.literalTracks) return draft;
  // Judged as the result will be, so that the next run comes to the same answer.
  const staying = draft.streams.filter(({ output }) => output);
  const fitted = rewrite ? fitMetadata(rewrite, media, staying).streams : staying;
  const { streams } = withPurposes({ ...media, streams: fitted.flatMap(({ output }) => output ?? []) });
  const sounds = streamsOfType(streams, "audio");
  const isUntagged = (sound: AudioStream): boolean => isMainSound(sound) && !parseLanguage(sound.language);
  const untagged = staying.filter((_, at) => sounds[at] && isUntagged(sounds[at]));
  const mains = new Set(
    sounds.filter((sound) => isUntagged(sound) && purposeOf(sound) === "main").map(({ index }) => index),
  );
  if (mains.size !== 1) return draft;

  const original = parseLanguage(policy.originalLanguage);
  if (!original) {
    const said = msg`The original language is unknown, so the untagged sound stays so; ${set("originalLanguage")}`;
    return { ...draft, warnings: [...draft.warnings, { code: "original-language-unknown", ...said }] };
  }
  const isOriginal = (text: string | undefined): boolean | undefined => {
    const language = parseLanguage(text);
    return language && isKnownLanguage(language) ? covers(original, language) : undefined;
  };
  const namesAnother = ({ source }: StreamPlan): boolean =>
    wordsOf(source.title ?? "").some((word) => word.length > 3 && isOriginal(word) === false);
  if (untagged.some(namesAnother) || sounds.some((sound) => isMainSound(sound) && isOriginal(sound.language)))
    return draft;

  const reason: Reason = {
    code: "track-language",
    message: `The settings tag untagged sound as ${languageName(original)}`,
  };
  const tagged = (plan: StreamPlan): StreamPlan =>
    plan.output && untagged.includes(plan)
      ? { ...plan, reasons: [...plan.reasons, reason], output: { ...plan.output, language: languageTag(original) } }
      : plan;
  return { ...draft, streams: draft.streams.map(tagged) };
}

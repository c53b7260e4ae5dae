import { containerName, MUXER_SUPPORT, matroskaSound } from "../../media/containers/containers.ts";
import { codecName } from "../../media/info/codecs.ts";
import { type AudioStream, type Stream, streamsOfType } from "../../media/info/media-info.ts";
import { programmeKey } from "../../media/info/track-names.ts";
import { fontsEnding, sidecarEnding } from "../../media/subtitles/sidecar-name.ts";
import type { Reason } from "../devices/reason.ts";
import { type Attempt, type Draft, extracted, type StreamPlan } from "./plan.ts";
import { playersOf } from "./players.ts";
import { fateOf, programmeIn } from "./sound-losses.ts";

type Told = Pick<Draft, "streams" | "warnings">;

/** Saves beside the film what its container cannot hold: sound that is better than its stand-in, and fonts. */
export function withOriginalsBeside(attempt: Attempt, { streams, warnings }: Told): Told {
  const { media, rewrite, request } = attempt;
  if (!rewrite || request.dropsOriginals || request.lean) return { streams, warnings };
  const taken = [...(request.takenSidecars ?? [])];
  const needsKeeping = (source: AudioStream): boolean =>
    !streams.some((plan) => plan.source === source) || fateOf(source, streams).lacks.length > 0;
  const sounds = streamsOfType(media.streams, "audio")
    .filter((source) => mayGoBeside(attempt, source) && needsKeeping(source))
    .map((source): StreamPlan => {
      const output = {
        ...source,
        codec: matroskaSound(source.codec),
        language: languageIn(streams, source),
        flags: { ...source.flags, default: false },
      };
      const sidecar = sidecarEnding(output, taken);
      taken.push(sidecar.toLowerCase());
      const message = `${containerName(rewrite)} does not suit ${codecName(source.codec)}`;
      return { source, action: "extract", reasons: [{ code: "container-codec", message }], output, sidecar };
    });
  const rest = streams.filter(
    ({ source, action }) => action !== "drop" || !sounds.some((kept) => kept.source === source),
  );
  return withFontsBeside({ streams: [...rest, ...sounds], warnings }, fontsEnding(taken));
}

/** Untagged sound may have been given the original language in the film. */
const languageIn = (streams: readonly StreamPlan[], source: AudioStream): string | undefined =>
  source.language ?? programmeIn(streams, programmeKey(source))[0]?.language;

/** Whether the track may be saved beside the film, where all that the film gets of it is worse. */
export function mayGoBeside(attempt: Attempt, source: AudioStream): boolean {
  const { media, rewrite, policy, request } = attempt;
  if (!rewrite || request.dropsOriginals || request.lean || MUXER_SUPPORT[rewrite].suitsAudio(source.codec))
    return false;
  return policy.surround === "keep" || playersOf(attempt, source, media.container).length > 0;
}

export const isFont = (stream: Stream): boolean =>
  stream.type === "attachment" &&
  (/font|opentype/i.test(stream.mimeType ?? "") || /\.(tt[fc]|ot[fc]|woff2?)$/i.test(stream.fileName ?? ""));

const WITH_FONTS: Reason = {
  code: "container-codec",
  message: "Players find fonts only in the file of their subtitles",
};

/** An `.ass` file cannot carry fonts, so they go in one Matroska file with every track that may use them. */
function withFontsBeside({ streams, warnings }: Told, sidecar: string): Told {
  const styled = extracted(streams).filter(({ source, output }) => source.codec === "ass" && output.codec === "ass");
  const fonts = streams.filter(({ source, action }) => action === "drop" && isFont(source));
  if (styled.length === 0 || fonts.length === 0) return { streams, warnings };
  return {
    streams: [
      ...streams.filter((plan) => !fonts.includes(plan)),
      ...styled.map((plan) => ({ ...plan, reasons: [WITH_FONTS], sidecar })),
      ...fonts.map((plan): StreamPlan => ({ ...plan, action: "extract", output: plan.source, sidecar })),
    ],
    warnings: warnings.filter(({ stream }) => !fonts.some(({ source }) => source.index === stream)),
  };
}

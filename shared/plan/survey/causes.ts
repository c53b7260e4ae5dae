import { type Container, containerName } from "../../media/containers/containers.ts";
import { BITMAP_SUBTITLES, channelsName, codecName } from "../../media/info/codecs.ts";
import type { Stream } from "../../media/info/media-info.ts";
import { REASON_LABELS, type ReasonCode } from "../devices/reason.ts";
import type { Plan } from "../planner/plan.ts";

// A reason names a device and a number. A chart needs a few words that thousands of files share.

export const containerCause = (container: Container): string =>
  container === "other" ? "A rare container" : `${containerName(container)} container`;

function causeOf(code: ReasonCode, stream: Stream): string {
  const codec = codecName(stream.codec);
  if (stream.type === "audio" && code === "audio-channels") return `${codec} ${channelsName(stream.channels)} sound`;
  if (stream.type === "subtitle" && BITMAP_SUBTITLES.includes(stream.codec))
    return REASON_LABELS[code] ?? "Picture subtitles";
  const kind = stream.type === "audio" ? "sound" : stream.type === "subtitle" ? "subtitles" : stream.type;
  return REASON_LABELS[code] ?? `${codec} ${kind}`;
}

export function causesIn({ streams, reasons: ofFile }: Plan): string[] {
  const causes = new Set<string>();
  for (const { source, reasons } of streams) {
    let last: ReasonCode | undefined;
    for (const reason of reasons) {
      // A track that only steps in for another carries that one's reason.
      const code = reason.promotes ? "default-track" : reason.code;
      // Dozens of devices in a row tend to have the same one.
      if (code !== last) causes.add(causeOf(code, source));
      last = code;
    }
  }
  for (const { code, message } of ofFile) causes.add(REASON_LABELS[code] ?? message);
  return [...causes];
}

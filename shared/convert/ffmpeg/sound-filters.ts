import type { AudioStream } from "../../media/info/media-info.ts";
import type { Span } from "../verify/span.ts";

/** The time stamps of sound from discs and broadcasts are exact, so even one lost packet is made up for. Others may jitter. */
const EXACTLY_TIMED = ["ac3", "eac3", "mp2", "aac_latm", "dts", "truehd"];

/** Keeps the sound at its times, by filling each gap with silence. `gaps` are given for a track that may change its format. */
export function soundFilters(source: AudioStream, output: AudioStream, gaps?: readonly Span[]): string[] {
  // A late start becomes silence, because a player may ignore the delay. But ffmpeg would pad again, from the very
  // start, each time that the channels change.
  // https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/libswresample/swresample.c#L339
  const pads = (source.delay ?? 0) > 0.01 && !gaps;
  const timing = [...timingOptions(source), ...(pads ? ["first_pts=0"] : [])];
  return [...(gaps?.length ? [markGapStart(gaps)] : []), ...mixFilters(source, output, timing)];
}

/** Has the resampler keep the sound at its time stamps. */
export const timingOptions = ({ codec }: AudioStream): string[] =>
  EXACTLY_TIMED.includes(codec) ? ["async=1", "min_hard_comp=0.02"] : ["async=1"];

/** What the plan does to the sound itself. `timing` holds more options of the resampler. */
export function mixFilters(source: AudioStream, output: AudioStream, timing: readonly string[]): string[] {
  const mixesDown = output.channels < source.channels;
  // Speech keeps the level that it has in the usual downmix, and everything else goes 6 dB below its usual share.
  const mix = mixesDown && output.channels === 2 ? ":clev=1.414:slev=0.707:lfe_mix_level=0:rematrix_volume=0.5" : "";
  return [
    `aresample=${timing.join(":")}${mix}`,
    soundFormatFilter(output),
    // The ceiling leaves room for the encoder's overshoot.
    ...(mixesDown ? ["alimiter=limit=0.8:level=0:latency=1"] : []),
  ];
}

/**
 * ffmpeg builds its filters anew where the channels change, so the new resampler has not seen the gap before its first
 * frame. A millisecond of silence is put at that gap's start, and the resampler then fills the rest.
 */
function markGapStart(gaps: readonly Span[]): string {
  const near = ({ to }: Span, time: string): string => `lt(abs(${time}-${to.toFixed(3)}),0.01)`;
  const endsGap = gaps.map((gap) => near(gap, "t")).join("+");
  const start = gaps.map((gap) => `${near(gap, "T")}*${gap.from.toFixed(6)}`).join("+");
  const mark = `atrim=end_sample=48,aselect='${endsGap}',volume=0,asetpts='(${start})/TB'`;
  // In ffmpeg 5, ainterleave gives times in microseconds, and calls them by its input's unit.
  return `asettb=AVTB,asplit[first][sound];[first]${mark}[mark];[mark][sound]ainterleave`;
}

export function soundFormatFilter({ codec, channels, layout, sampleRate }: AudioStream): string {
  // AAC has no name for 5.1(side), and would describe it in a PCE that many players reject.
  const named = channels > 2 && codec.endsWith("ac3") ? "5.1(side)" : layout;
  return `aformat=sample_fmts=fltp:sample_rates=${sampleRate}:channel_layouts=${named}`;
}

import { type Probe, type ProbedStream, positive, ratio, type SideData } from "./ffprobe-json.ts";
import { levelOf } from "./levels.ts";
import type { Chroma, DolbyVision, Mastering, Track, TransferFunction, VideoStream } from "./media-info.ts";

/** The frame rate's constancy is judged by the times of so many first packets, of all streams together. */
export const OPENING_PACKETS = 160;

const FASTEST_REAL_RATE = 240;
const COMMON_RATES = [24, 25, 30, 48, 50, 60, 100, 120].flatMap((rate) => [rate, rate / 1.001]);

/** `firstFrame` is a second probe that decoded one frame: HDR metadata and reference frames show only there. */
export function videoFromProbe(track: Track, stream: ProbedStream, probe: Probe, firstFrame: Probe): VideoStream {
  const frame = firstFrame.frames?.find((each) => each.stream_index === stream.index);
  const sideData = [...(frame?.side_data_list ?? []), ...(stream.side_data_list ?? [])];
  const find = (type: string): SideData | undefined => sideData.find((data) => data.side_data_type?.includes(type));
  const pixelFormat = stream.pix_fmt ?? "";
  const dolbyVision = dolbyVisionFrom(find("DOVI configuration record"));
  const light = find("Content light level");
  return {
    ...track,
    type: "video",
    profile: stream.profile?.toLowerCase(),
    level: levelOf(track.codec, stream.level),
    tag: /^[a-z\d-]{4}$/i.test(stream.codec_tag_string ?? "") ? stream.codec_tag_string : undefined,
    width: stream.width ?? 0,
    height: stream.height ?? 0,
    pixelAspect: positive(stream.sample_aspect_ratio) ?? 1,
    rotation: (Math.round(ratio(find("Display Matrix")?.rotation) ?? 0) + 360) % 360,
    ...frameTiming(stream, probe),
    interlaced: /^[tb]{2}$/.test(stream.field_order ?? "") || frame?.interlaced_frame === 1,
    bitDepth: Number(/(?:p|p0|gray)(9|1\d)(?:le|be)$/.exec(pixelFormat)?.[1] ?? 8),
    chroma: chromaOf(pixelFormat),
    fullRange: stream.color_range === "pc",
    colorSpace: stream.color_space === "unknown" ? undefined : stream.color_space,
    refFrames:
      frame && track.codec === "h264"
        ? firstFrame.streams?.find((each) => each.index === stream.index)?.refs
        : undefined,
    reordersFrames: (stream.has_b_frames ?? 0) > 0,
    transfer: transferOf([frame?.color_transfer, stream.color_transfer], dolbyVision),
    hdr10Plus: find("SMPTE2094-40") !== undefined,
    dolbyVision,
    mastering: masteringFrom(find("Mastering display")),
    lightLevel: light && { maxContent: Number(light.max_content), maxAverage: Number(light.max_average) },
  };
}

function chromaOf(pixelFormat: string): Chroma {
  if (/422|uyvy|yuyv|411|440/.test(pixelFormat)) return "4:2:2";
  return /444|rgb|bgr|gbr|pal8/.test(pixelFormat) ? "4:4:4" : "4:2:0";
}

function transferOf(names: (string | undefined)[], dolbyVision: DolbyVision | undefined): TransferFunction {
  const compatibility = dolbyVision?.compatibility;
  if (names.includes("smpte2084") || compatibility === 1 || compatibility === 6) return "hdr10";
  return names.includes("arib-std-b67") || compatibility === 4 ? "hlg" : "sdr";
}

function dolbyVisionFrom(record: SideData | undefined): DolbyVision | undefined {
  if (!record) return undefined;
  const profile = Number(record.dv_profile);
  // The first version of the record has no compatibility id, and reads as 0 whatever the profile.
  const implied = { 4: 2, 7: 6, 9: 2 }[profile];
  return {
    profile,
    compatibility: Number(record.dv_bl_signal_compatibility_id) || (implied ?? 0),
    hasBaseLayer: record.bl_present_flag !== 0,
  };
}

function masteringFrom(data: SideData | undefined): Mastering | undefined {
  const maxLuminance = positive(data?.max_luminance);
  if (data?.red_x === undefined || maxLuminance === undefined) return undefined;
  const point = (name: string): [number, number] => [ratio(data[`${name}_x`]) ?? 0, ratio(data[`${name}_y`]) ?? 0];
  return {
    red: point("red"),
    green: point("green"),
    blue: point("blue"),
    white: point("white_point"),
    minLuminance: ratio(data.min_luminance) ?? 0,
    maxLuminance,
  };
}

/** Some muxers write their clock (600, 1000, 90000) where the frame rate belongs; the timestamps then decide. */
function frameTiming(stream: ProbedStream, probe: Probe): Pick<VideoStream, "frameRate" | "variableFrameRate"> {
  const packets = (probe.packets ?? []).filter((packet) => packet.stream_index === stream.index);
  const times = packets.flatMap((packet) => ratio(packet.pts_time) ?? []).sort((a, b) => a - b);
  // The last few lack the frames that are stored after them but shown before.
  const settled = times.length > 16 ? times.slice(0, -8) : times;
  const gaps = settled.slice(1).map((time, at) => time - (settled[at] ?? time));
  const measured = positive(gaps.length / gaps.reduce((sum, gap) => sum + gap, 0));
  const common = COMMON_RATES.find((rate) => measured !== undefined && Math.abs(rate / measured - 1) < 0.002);
  const believable = (rate: number | undefined): boolean => rate !== undefined && rate <= FASTEST_REAL_RATE;
  const uneven = gaps.filter((gap) => Math.abs(gap * (measured ?? 0) - 1) > 0.3).length;
  return {
    frameRate:
      [positive(stream.avg_frame_rate), common ?? measured, positive(stream.r_frame_rate)].find(believable) ?? measured,
    variableFrameRate: times.length === packets.length && gaps.length >= 8 && uneven > gaps.length / 5,
  };
}

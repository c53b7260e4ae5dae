export const CONTAINERS = ["mp4", "mov", "mkv", "webm", "ts", "m2ts", "avi", "flv", "wmv", "mpg", "other"] as const;
export type Container = (typeof CONTAINERS)[number];

export type WritableContainer = "mp4" | "mov" | "mkv" | "webm" | "ts";

/** What ffmpeg can put in a container. */
type MuxerSupport = {
  muxer: string;
  holdsVideo(codec: string): boolean;
  /** Audio that the muxer takes. It is written only if every chosen device plays it there. */
  holdsAudio(codec: string): boolean;
  /** Audio that is at home here, so that a player which cannot decode it still plays the other tracks. */
  suitsAudio(codec: string): boolean;
  subtitles: readonly string[];
  /** The codec that other text subtitles are turned into. */
  textSubtitles?: string;
  features: readonly Feature[];
};

type Feature =
  "chapters" | "names" | "flags" | "regions" | "attachments" | "covers" | "rotation" | "dolby-vision" | "tags";

const oneOf =
  (...codecs: string[]) =>
  (codec: string): boolean =>
    codecs.includes(codec);
const matroskaAudio = (codec: string): boolean =>
  codec.startsWith("pcm_")
    ? /^pcm_(u8|s(16|24|32)[lb]e|f(32|64)le)$/.test(codec)
    : !/^(aac_latm|cook|sipr|s302m)$/.test(codec);

/** The codec in which Matroska holds this sound's samples. FLAC has whole numbers of at most 24 bits. */
export function matroskaSound(codec: string): string {
  if (matroskaAudio(codec)) return codec;
  const [wide] = /(?<=^pcm_)(f32|f64|[su]32)/.exec(codec) ?? [];
  return wide ? `pcm_${wide.replace("u", "s")}le` : "flac";
}

const transportAudio = oneOf("aac", "aac_latm", "ac3", "eac3", "mp2", "mp3", "dts");
const quickTimeAudio = oneOf("aac", "ac3", "eac3", "alac", "mp3", "pcm_s16le", "pcm_s16be", "pcm_s24le", "pcm_s24be");

export const MUXER_SUPPORT: Record<WritableContainer, MuxerSupport> = {
  mp4: {
    muxer: "mp4",
    holdsVideo: oneOf("h264", "hevc", "av1", "vp9", "mpeg4", "mpeg2video", "mpeg1video", "vc1"),
    holdsAudio: oneOf("aac", "ac3", "eac3", "alac", "mp3", "flac", "opus", "dts", "vorbis"),
    suitsAudio: oneOf("aac", "ac3", "eac3", "alac", "mp3"),
    subtitles: ["mov_text"],
    textSubtitles: "mov_text",
    features: ["chapters", "names", "flags", "covers", "rotation", "dolby-vision", "tags"],
  },
  mov: {
    muxer: "mov",
    holdsVideo: oneOf("h264", "hevc", "mpeg4", "mpeg2video", "prores", "dnxhd", "mjpeg", "dvvideo"),
    holdsAudio: quickTimeAudio,
    suitsAudio: quickTimeAudio,
    subtitles: ["mov_text"],
    textSubtitles: "mov_text",
    features: ["chapters", "names", "rotation", "tags"],
  },
  mkv: {
    muxer: "matroska",
    holdsVideo: (codec) => !/^(rv[12]0|unknown)$/.test(codec),
    holdsAudio: matroskaAudio,
    suitsAudio: matroskaAudio,
    subtitles: ["subrip", "ass", "webvtt", "hdmv_pgs_subtitle", "dvd_subtitle", "dvb_subtitle"],
    textSubtitles: "subrip",
    features: ["chapters", "names", "flags", "regions", "attachments", "covers", "dolby-vision", "tags"],
  },
  webm: {
    muxer: "webm",
    holdsVideo: oneOf("vp8", "vp9", "av1"),
    holdsAudio: oneOf("opus", "vorbis"),
    suitsAudio: oneOf("opus", "vorbis"),
    subtitles: ["webvtt"],
    textSubtitles: "webvtt",
    features: ["chapters", "names", "flags", "regions", "tags"],
  },
  ts: {
    muxer: "mpegts",
    holdsVideo: oneOf("h264", "hevc", "mpeg2video"),
    holdsAudio: transportAudio,
    suitsAudio: transportAudio,
    subtitles: ["dvb_subtitle", "dvb_teletext"],
    features: [],
  },
};

const BY_EXTENSION: Record<string, Container> = {
  mp4: "mp4",
  m4v: "mp4",
  mov: "mov",
  mkv: "mkv",
  webm: "webm",
  ts: "ts",
  m2ts: "m2ts",
  mts: "m2ts",
  avi: "avi",
  divx: "avi",
  flv: "flv",
  wmv: "wmv",
  asf: "wmv",
  mpg: "mpg",
  mpeg: "mpg",
  vob: "mpg",
  "3gp": "mp4",
  ogv: "other",
  ogm: "other",
  rm: "other",
  rmvb: "other",
  wtv: "other",
  mxf: "other",
};

export function containerOfExtension(extension: string): Container | undefined {
  const name = extension.toLowerCase().replace(/^\./, "");
  return Object.hasOwn(BY_EXTENSION, name) ? BY_EXTENSION[name] : undefined;
}

export function isWritable(container: Container): container is WritableContainer {
  return container in MUXER_SUPPORT;
}

export function holds(container: WritableContainer, feature: Feature): boolean {
  return MUXER_SUPPORT[container].features.includes(feature);
}

export const isMp4Family = (container: Container): boolean => container === "mp4" || container === "mov";
export const isMatroska = (container: Container): boolean => container === "mkv" || container === "webm";

export function containerName(container: Container): string {
  if (container === "other") return "this container";
  return container === "webm" ? "WebM" : container.toUpperCase();
}

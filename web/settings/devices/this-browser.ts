import type { Container } from "../../../shared/media/containers/containers.ts";
import { H264_PROFILES, STATIC_HDR } from "../../../shared/plan/devices/catalog/entries.ts";
import type { AudioSupport, CustomDevice, VideoSupport } from "../../../shared/plan/devices/device.ts";

export const THIS_BROWSER = "this_browser";

const TYPES: [Container, string][] = [
  ["mp4", "video/mp4"],
  ["webm", "video/webm"],
  ["mkv", "video/x-matroska"],
];

/** Each with the codec string that asks for it. */
type Question<Entry> = [string, Omit<Entry, "source">];

const VIDEO: Question<VideoSupport>[] = [
  ["avc1.640029", { codec: "h264", profiles: H264_PROFILES, level: 4.1 }],
  ["avc1.640034", { codec: "h264", profiles: H264_PROFILES, level: 5.2 }],
  ["avc1.6e0034", { codec: "h264", profiles: ["high 10"], level: 5.2, bitDepth: 10 }],
  ["hvc1.1.6.L153.B0", { codec: "hevc", profiles: ["main"], level: 5.1, tags: ["hvc1"] }],
  ["hvc1.2.4.L153.B0", { codec: "hevc", profiles: ["main 10"], level: 5.1, tags: ["hvc1"], bitDepth: 10 }],
  ["vp8", { codec: "vp8" }],
  ["vp09.00.51.08", { codec: "vp9", profiles: ["profile 0"] }],
  ["vp09.02.51.10", { codec: "vp9", profiles: ["profile 2"], bitDepth: 10 }],
  ["av01.0.13M.10", { codec: "av1", profiles: ["main"], bitDepth: 10 }],
];

const AUDIO: Question<AudioSupport>[] = Object.entries({
  aac: "mp4a.40.2",
  mp3: "mp4a.6B",
  ac3: "ac-3",
  eac3: "ec-3",
  opus: "opus",
  flac: "flac",
  alac: "alac",
  vorbis: "vorbis",
}).map(([codec, question]) => [question, { codec, channels: 8 }]);

/** What this browser says that it probably plays. Nothing if it plays no video at all. */
export function describeBrowser(): CustomDevice | undefined {
  const player = document.createElement("video");
  const source = "this browser's own answers";
  const answers = <Entry>(questions: [string, Entry][]): (Entry & { containers: Container[]; source: string })[] =>
    questions.flatMap(([codec, entry]) => {
      const playing = TYPES.filter(([, type]) => player.canPlayType(`${type}; codecs="${codec}"`) === "probably");
      return playing.length > 0 ? { ...entry, containers: playing.map(([container]) => container), source } : [];
    });
  const showsHdr = matchMedia("(dynamic-range: high)").matches;
  const video = answers(VIDEO).map((entry) =>
    showsHdr && entry.bitDepth && entry.codec !== "h264" ? { ...entry, hdr: STATIC_HDR } : entry,
  );
  const audio = answers(AUDIO);
  if (video.length === 0 || audio.length === 0) return undefined;
  const containers = [...new Set(video.flatMap((entry) => entry.containers))];
  return { name: "This browser", containers, video, audio, firstAudioOnly: !("audioTracks" in player), source };
}

// What the players of the simulated household really play. Nothing here uses playfit's devices or its learner.

const FULL_HD = [[1920, 1080, 60]];
const UHD = [[3840, 2160, 60]];
const TEXT = ["subrip", "mov_text"];

/** `video` has a list of decoders for each codec, and `containers` the codecs that play in each. */
export const householdOf = ({ pick }) => [
  {
    // Roku's bitrates are only advice, and a receiver is attached. This one has no Dolby Vision.
    name: "Living room",
    device: "roku_ultra@plex",
    server: "plex",
    containers: { mp4: "h264 hevc aac ac3 eac3", mkv: "h264 hevc vp9 av1 aac ac3 eac3 dts flac opus" },
    video: {
      h264: [{ level: 4.2, modes: FULL_HD, bitrate: pick(20e6, 25e6, 30e6) }],
      hevc: [{ level: 5.1, modes: UHD, bits: 10, hdr: true, profiles: [7, 8], bitrate: pick(60e6, 100e6) }],
      vp9: [{ modes: UHD, bits: 10, hdr: true }],
      av1: [{ modes: FULL_HD, bits: 10 }],
    },
    audio: { aac: 6, ac3: 6, eac3: 8, dts: 8, flac: 2, opus: 2 },
    subtitles: TEXT,
  },
  {
    // A newer stick than it was taken for, whose limits trade against each other. It shows HDR in the wrong colours.
    name: "Bedroom",
    device: "chromecast_3rd_gen@jellyfin",
    server: "jellyfin",
    containers: { mp4: "h264 hevc aac mp3 ac3", mkv: pick("h264 aac mp3", "h264 hevc aac mp3 ac3") },
    video: {
      h264: [{ level: 5.1, modes: [[3840, 2160, 30], ...FULL_HD], interlaced: true }],
      hevc: [
        { level: 5.1, modes: FULL_HD, bits: 10, bitrate: 20e6 },
        { level: 5.1, modes: [[3840, 2160, 30]], bitrate: pick(25e6, 50e6) },
      ],
    },
    audio: { aac: pick(2, 6), mp3: 2, ac3: 6 },
    subtitles: TEXT,
    passesAnyRange: true,
  },
  {
    // It does less than the catalogue says.
    name: "Children",
    device: "shield@jellyfin",
    server: "jellyfin",
    containers: {
      mp4: "h264 hevc aac mp3 ac3 eac3",
      mkv: "h264 hevc vp9 mpeg2video aac mp3 ac3 eac3 flac opus",
      avi: "mpeg4 mp3",
    },
    video: {
      h264: [{ level: 4.2, modes: FULL_HD, interlaced: pick(true, false) }],
      hevc: [{ level: 5.1, modes: pick(FULL_HD, [[3840, 2160, 30], ...FULL_HD]), bits: 10, hdr: true, profiles: [8] }],
      vp9: [{ modes: FULL_HD }],
      mpeg2video: [{ modes: FULL_HD, interlaced: true }],
      mpeg4: [{ modes: FULL_HD }],
    },
    audio: { aac: 6, mp3: 2, ac3: 6, eac3: 8, flac: 8, opus: 8 },
    subtitles: TEXT,
  },
  {
    // A 4K model, behind a slow line.
    name: "Parents",
    device: "roku_express@plex",
    server: "plex",
    line: pick(8e6, 12e6, 20e6),
    containers: { mp4: "h264 hevc aac ac3 mp3", mkv: "h264 hevc aac ac3 mp3" },
    video: {
      h264: [{ level: 4.2, modes: FULL_HD, bitrate: 20e6 }],
      hevc: [{ level: 5.1, modes: UHD, bits: 10, bitrate: 40e6 }],
    },
    audio: { aac: 2, ac3: 6, mp3: 2 },
    subtitles: TEXT,
  },
  {
    // It plays every file directly, and stutters on those that are beyond it.
    name: "Study",
    device: "chromecast_google_tv_hd@kodi",
    server: "jellyfin",
    triesEverything: true,
    containers: Object.fromEntries(["mp4", "mkv", "avi", "ts"].map((name) => [name, "any"])),
    video: {
      h264: [{ level: 5.1, modes: FULL_HD, bits: 10, interlaced: true }],
      hevc: [{ modes: FULL_HD, bits: 10, hdr: true, profiles: [7, 8] }],
      ...Object.fromEntries(
        ["vp9", "av1", "mpeg2video", "mpeg4"].map((codec) => [codec, [{ modes: FULL_HD, bits: 10, interlaced: true }]]),
      ),
    },
    audio: { aac: 8, mp3: 2, ac3: 6, eac3: 8, dts: 8, truehd: 8, flac: 8, opus: 8 },
    subtitles: [...TEXT, "ass", "hdmv_pgs_subtitle"],
  },
];

const holds = (player, container, codec) =>
  ["any", codec].some((name) => player.containers[container]?.split(" ").includes(name));

function decoderFaults({ level = 99, modes, bits = 8, bitrate = Infinity, hdr, profiles = [], interlaced }, video) {
  const roomy = modes.filter(([width, height]) => video.width <= width && video.height <= height);
  return [
    video.level > level && "VideoLevelNotSupported",
    roomy.length === 0 && "VideoResolutionNotSupported",
    roomy.length > 0 && roomy.every(([, , fps]) => video.frameRate > fps) && "VideoFramerateNotSupported",
    video.bitDepth > bits && "VideoBitDepthNotSupported",
    video.bitrate > bitrate && "VideoBitrateNotSupported",
    video.interlaced && !interlaced && "InterlacedVideoNotSupported",
    (video.dolbyVision ? !profiles.includes(video.dolbyVision.profile) : video.transfer !== "sdr" && !hdr) &&
      "VideoRangeTypeNotSupported",
  ].filter(Boolean);
}

/** Why the player does not play a stream, in Jellyfin's words. Without a container, why it does not decode it. */
export function faultsOf(player, stream, container?) {
  const { type, codec } = stream;
  if (type === "subtitle") return player.subtitles.includes(codec) ? [] : ["SubtitleCodecNotSupported"];
  const kind = type === "video" ? "Video" : "Audio";
  if (!player[type][codec]) return [`${kind}CodecNotSupported`];
  const own =
    type === "audio"
      ? [stream.channels > player.audio[codec] && "AudioChannelsNotSupported"].filter(Boolean)
      : player.video[codec].map((decoder) => decoderFaults(decoder, stream)).sort((a, b) => a.length - b.length)[0];
  if (!container || holds(player, container, codec)) return own;
  return [player.containers[container] ? `${kind}CodecNotSupported` : "ContainerNotSupported", ...own];
}

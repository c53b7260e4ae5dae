import * as z from "zod";

export const PLAY_METHODS = ["direct", "remux", "transcode"] as const;

/** Jellyfin's names (TranscodeReason.cs). What Plex, Emby and Tautulli tell is put in the same words. */
export const TRANSCODE_REASONS = [
  "ContainerNotSupported",
  "VideoCodecNotSupported",
  "AudioCodecNotSupported",
  "SubtitleCodecNotSupported",
  "AudioIsExternal",
  "SecondaryAudioNotSupported",
  "StreamCountExceedsLimit",
  "VideoProfileNotSupported",
  "VideoRangeTypeNotSupported",
  "VideoCodecTagNotSupported",
  "VideoLevelNotSupported",
  "VideoResolutionNotSupported",
  "VideoBitDepthNotSupported",
  "VideoFramerateNotSupported",
  "VideoRotationNotSupported",
  "RefFramesNotSupported",
  "AnamorphicVideoNotSupported",
  "InterlacedVideoNotSupported",
  "AudioChannelsNotSupported",
  "AudioProfileNotSupported",
  "AudioSampleRateNotSupported",
  "AudioBitDepthNotSupported",
  "ContainerBitrateExceedsLimit",
  "VideoBitrateNotSupported",
  "AudioBitrateNotSupported",
  "UnknownVideoStreamInfo",
  "UnknownAudioStreamInfo",
  "DirectPlayError",
] as const;
export type TranscodeReason = (typeof TRANSCODE_REASONS)[number];

/** The `player` of a play from a log that does not tell whose it was. */
export const NO_PLAYER = "";

const decision = z.enum(["copy", "convert"]).nullable();

/** How a media server names one app on one piece of hardware. */
export const playerNamesSchema = z.object({
  player: z.string().describe("The player's id, which stays the same from one playback to the next."),
  playerName: z.string().describe("What its owner calls it."),
  client: z.string().describe("The app."),
  platform: z.string().nullable(),
  model: z.string().nullable(),
});

export const playSchema = playerNamesSchema
  .extend({
    id: z.string(),
    at: z.iso.datetime().describe("When it began."),
    server: z.string().describe("The media server's name in the settings."),
    source: z.enum(["session", "tautulli", "log"]).describe("Where a log does not tell the player, `player` is empty."),
    path: z.string().describe("The file, as playfit spells it."),
    original: z.string().nullable().describe("Where the file is a version: the film that it was made from."),
    version: z.string().nullable(),
    title: z.string(),
    user: z.string().nullable(),
    remote: z.boolean().nullable().describe("Null where the server does not tell."),
    method: z.enum(PLAY_METHODS).describe("`remux` changes the container alone."),
    reasons: z.array(z.string()).describe("In Jellyfin's words, such as AudioCodecNotSupported."),
    reasonsInferred: z.boolean().describe("The server told only what it did, and the reasons follow from that."),
    video: decision,
    audio: decision,
    subtitle: z.enum(["copy", "convert", "burn"]).nullable().describe("Null where none was shown."),
    audioStream: z.number().nullable().describe("The index in the file of the track that was heard."),
    subtitleStream: z.number().nullable().describe("The same for a subtitle inside the file."),
    rateLimited: z.boolean().describe("The viewer's choice of quality, or a cap on their line, asked for less."),
    bitrate: z.number().nullable().describe("Of what was sent, in bits a second."),
    seconds: z.number().nullable().describe("How much of it was seen to play."),
  })
  .meta({ id: "Playback" });

export type PlayerNames = z.output<typeof playerNamesSchema>;
/** One viewing of one file. Where the method changes part-way, each stretch is a play. */
export type Play = z.output<typeof playSchema>;
export type PlayMethod = Play["method"];

import * as z from "zod";
import {
  anyFlag,
  anyList,
  anyName,
  anyNumber,
  anyTable,
  anyText,
  anyTime,
} from "../../../../shared/stack/media-servers/lenient.ts";

const streamsSchema = anyList(
  z.object({
    Index: anyNumber,
    Type: anyText,
    Codec: anyText,
    Width: anyNumber,
    Channels: anyNumber,
    IsExternal: anyFlag,
  }),
);

/** One of an item's files. */
const sourceSchema = z.object({
  Id: anyText,
  Path: anyText,
  Bitrate: anyNumber,
  MediaStreams: streamsSchema,
});

export const itemSchema = z.object({
  Id: anyText,
  Name: anyName,
  SeriesName: anyName,
  Type: anyText,
  ExtraType: anyText,
  Path: anyText,
  MediaStreams: streamsSchema,
  MediaSources: anyList(sourceSchema),
});

/** Emby's names are Jellyfin's, but for one. */
const reasonSchema = z
  .string()
  .regex(/^\w{1,60}$/)
  .transform((name) => (name === "VideoRangeNotSupported" ? "VideoRangeTypeNotSupported" : name));

export const sessionsSchema = anyList(
  z.object({
    Id: anyText,
    UserId: anyText,
    UserName: anyName,
    Client: anyName,
    DeviceId: anyText,
    DeviceName: anyName,
    DeviceType: anyName,
    RemoteEndPoint: anyText,
    LastActivityDate: anyTime,
    LastPlaybackCheckIn: anyTime,
    Capabilities: anyTable({ DeviceProfile: z.looseObject({}).optional().catch(undefined) }),
    NowPlayingItem: anyTable(itemSchema.shape),
    PlayState: anyTable({
      PositionTicks: anyNumber,
      IsPaused: anyFlag,
      AudioStreamIndex: anyNumber,
      SubtitleStreamIndex: anyNumber,
      MediaSourceId: anyText,
      PlayMethod: anyText,
    }),
    TranscodingInfo: anyTable({
      IsVideoDirect: anyFlag,
      IsAudioDirect: anyFlag,
      VideoCodec: anyText,
      AudioCodec: anyText,
      Bitrate: anyNumber,
      Width: anyNumber,
      AudioChannels: anyNumber,
      TranscodeReasons: anyList(reasonSchema),
    }),
  }),
);

/** Emby's `Id` is a number of its own, and the client's is `ReportedDeviceId`. */
export const devicesSchema = anyList(
  z.object({
    Id: anyText,
    ReportedDeviceId: anyText,
    Name: anyName,
    CustomName: anyName,
    AppName: anyName,
    LastUserId: anyText,
    LastUserName: anyName,
    DateLastActivity: anyTime,
  }),
);

export type Source = z.output<typeof sourceSchema>;
export type Item = z.output<typeof itemSchema>;
export type Session = z.output<typeof sessionsSchema>[number];

/** As against music, pictures, live TV, trailers and theme videos. */
export const isFilm = ({ Type = "Video", ExtraType = "" }: Item): boolean =>
  ["Movie", "Episode", "Video", "MusicVideo"].includes(Type) && !["Trailer", "ThemeVideo"].includes(ExtraType);

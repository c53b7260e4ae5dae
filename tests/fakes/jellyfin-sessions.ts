import { createHash } from "node:crypto";
import { parse } from "node:path";
import { decisionsOf, viewings } from "./viewing.ts";

// After SessionManager.cs, TranscodeManager.cs, DeviceManager.cs and NetworkManager.cs.

export const md5 = (text) => createHash("md5").update(text).digest("hex");
const iso = (ms) => new Date(ms).toISOString();

/**
 * Beyond the options in viewing.ts: `versionOf` is the path of the item whose other version is played, `beside` is the
 * number of subtitle files beside the film, and `raw` is laid over the session as it is sent.
 */
export function jellyfinSessions({ isEmby, major }) {
  const { sessions, players, look, controls } = viewings({ longestStep: Infinity });
  const network = { LocalNetworkSubnets: [] };
  const items = new Map();
  const sourceId = (path) => (isEmby ? `mediasource_${md5(path)}` : md5(path));
  // FFProbeVideoInfo.cs: before 12, the files beside a film take the first numbers.
  const shiftOf = ({ beside = 0 }) => (!isEmby && major < 12 ? beside : 0);

  function streamsOf(session) {
    const own = ["Video", "Audio", "Audio", "Subtitle"].map((Type) => ({ Type, IsExternal: false }));
    const outside = Array.from({ length: session.beside ?? 0 }, () => ({ Type: "Subtitle", IsExternal: true }));
    return (shiftOf(session) ? [...outside, ...own] : [...own, ...outside]).map((each, Index) => ({ ...each, Index }));
  }

  function itemOf(session) {
    const { path, versionOf: Path = path, type: Type = "Movie", title, series: SeriesName } = session;
    const item = { Id: md5(Path), Name: title ?? parse(Path).name, SeriesName, Type, MediaType: "Video", Path };
    const known = items.get(item.Id)?.MediaSources.map((source) => source.Path) ?? [];
    const sources = [...new Set([Path, ...known, path])].map((each) => ({ Id: sourceId(each), Path: each }));
    items.set(item.Id, {
      ...item,
      MediaSources: sources.map((each) => ({ ...each, MediaStreams: streamsOf(session) })),
    });
    return { ...item, MediaStreams: streamsOf(session) };
  }

  function playingIn(session) {
    const { path, method, reasons, bitrate = 8_000_000, position, paused = false, subtitleStream } = session;
    const { video, audio } = decisionsOf(session);
    const TranscodingInfo = {
      Container: "ts",
      VideoCodec: "h264",
      AudioCodec: "aac",
      IsVideoDirect: video === "copy",
      IsAudioDirect: audio === "copy",
      Bitrate: bitrate,
      TranscodeReasons: reasons ?? [method === "remux" ? "ContainerNotSupported" : "VideoCodecNotSupported"],
    };
    return {
      RemoteEndPoint: session.address ?? (session.remote ? "203.0.113.9" : "192.168.1.20"),
      LastPlaybackCheckIn: iso(Date.now() + session.skipped * 1000),
      NowPlayingItem: itemOf(session),
      PlayState: {
        PositionTicks: position * 10_000_000,
        IsPaused: paused,
        AudioStreamIndex: session.audioStream + shiftOf(session),
        SubtitleStreamIndex: subtitleStream === undefined ? -1 : subtitleStream + shiftOf(session),
        MediaSourceId: sourceId(path),
        // A client calls every stream from ffmpeg a transcode, and the server makes that DirectPlay while it has no job.
        PlayMethod: method === "direct" || session.hasNoJob ? "DirectPlay" : "Transcode",
      },
      ...(method !== "direct" && !session.hasNoJob && { TranscodingInfo }),
      ...session.raw,
    };
  }

  const appOf = ({ client = isEmby ? "Emby Web" : "Jellyfin Web" }) => client;

  function sessionOf(player) {
    const session = sessions.find((each) => each.player.id === player.id);
    return {
      Id: md5(appOf(player) + player.id),
      UserId: md5(player.user),
      UserName: player.user,
      Client: appOf(player),
      DeviceId: player.id,
      DeviceName: player.name,
      LastActivityDate: iso(player.seenAt),
      LastPlaybackCheckIn: "0001-01-01T00:00:00.0000000Z",
      Capabilities: { PlayableMediaTypes: ["Video"], DeviceProfile: player.profile },
      PlayState: { IsPaused: false },
      ...(session && playingIn(session)),
    };
  }

  const deviceOf = (player, index) => ({
    ...(isEmby ? { Id: String(index + 1), ReportedDeviceId: player.id } : { Id: player.id, Capabilities: {} }),
    Name: player.name,
    AppName: appOf(player),
    LastUserId: md5(player.user),
    LastUserName: player.user,
    DateLastActivity: iso(player.seenAt),
  });

  return {
    /** An item that has been played, for those who ask for it by id. */
    itemsWith: (ids = "") => ids.split(",").flatMap((id) => items.get(id) ?? []),
    routes: {
      "GET /Sessions": () => {
        look();
        // A client that has not signed in is listed too.
        const connected = [...players.values()].filter(({ isGone }) => !isGone);
        return [{ Id: "idle", PlayState: { IsPaused: false } }, ...connected.map(sessionOf)];
      },
      "GET /Devices": () => ({ Items: [...players.values()].map(deviceOf), TotalRecordCount: players.size }),
      [`GET /System/Configuration${isEmby ? "" : "/network"}`]: () => network,
    },
    controls: { ...controls, network, know: itemOf },
  };
}

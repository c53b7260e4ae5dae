import { TRYING_APPS } from "../../../../shared/plan/playback/platforms.ts";
import type { PlayMethod } from "../../../../shared/plan/playback/play.ts";
import { inferredDelivery } from "../../../../shared/stack/media-servers/inferred-delivery.ts";
import { anyList, plainId } from "../../../../shared/stack/media-servers/lenient.ts";
import {
  type Delivery,
  DIRECT,
  methodOf,
  type Sighting,
  titleOf,
  untoldDelivery,
} from "../../../../shared/stack/media-servers/sighting.ts";
import { TICKS_A_SECOND } from "../../../../shared/stack/media-servers/transcode-log.ts";
import { lastAnswers } from "../last-answers.ts";
import { eachPlayerOnce, isoTime } from "../players.ts";
import type { Sessions } from "../port.ts";
import type { Client } from "./client.ts";
import { remoteTest } from "./network.ts";
import { namesOf, signIns } from "./players.ts";
import { type Item, isFilm, itemSchema, type Session, type Source, sessionsSchema } from "./replies.ts";

type File = Pick<Source, "Path" | "MediaStreams"> & { Bitrate?: number };

/** Jellyfin numbers the files beside a film along with its streams, and before version 12 puts them first. */
function indexInFile({ MediaStreams }: File, index: number | undefined): number | null {
  if (index === undefined || index < 0) return null;
  const outside = MediaStreams.filter(({ IsExternal }) => IsExternal).map(({ Index = Infinity }) => Index);
  return outside.includes(index) ? null : index - outside.filter((each) => each < index).length;
}

/** What ffmpeg is doing for it, if the server tells. */
const workOf = ({ TranscodingInfo: info }: Session): Session["TranscodingInfo"] =>
  info && (info.TranscodeReasons.length > 0 || info.IsVideoDirect !== undefined) ? info : undefined;

/**
 * In Jellyfin DirectStream is a remux (PlayMethod.cs), whose details are wiped at each report from the player
 * (SessionManager.cs). Emby and the apps that take any file use the word for the file as it is, sent over HTTP.
 */
function statedMethod(isEmby: boolean, { PlayState, Client = "" }: Session): PlayMethod {
  if (PlayState?.PlayMethod === "Transcode") return "transcode";
  return PlayState?.PlayMethod === "DirectStream" && !isEmby && !TRYING_APPS.test(Client) ? "remux" : "direct";
}

function deliveryOf(isEmby: boolean, session: Session, file: File, remote: boolean | null): Delivery {
  const [{ PlayState }, info, method] = [session, workOf(session), statedMethod(isEmby, session)];
  const subtitle = (PlayState?.SubtitleStreamIndex ?? -1) < 0 ? null : "copy";
  if (!info) {
    if (method === "direct") return { ...DIRECT, subtitle, bitrate: file.Bitrate ?? null };
    return { ...untoldDelivery(method, remote), subtitle };
  }
  const reasons = info.TranscodeReasons;
  const isRemuxed = (part: string): boolean =>
    PlayState?.PlayMethod === "DirectStream" && !reasons.some((reason) => reason.startsWith(part));
  const video = (info.IsVideoDirect ?? isRemuxed("Video")) ? "copy" : "convert";
  const isSilent =
    !info.AudioCodec && file.MediaStreams.length > 0 && !file.MediaStreams.some(({ Type }) => Type === "Audio");
  const audio = (info.IsAudioDirect ?? isRemuxed("Audio")) || isSilent ? "copy" : "convert";
  if (reasons.length > 0) {
    const unplayable = video === "copy" ? "convert" : "burn";
    return {
      method: methodOf({ video, audio }),
      reasons,
      reasonsInferred: false,
      video,
      audio,
      subtitle: reasons.includes("SubtitleCodecNotSupported") ? unplayable : subtitle,
      // Clients put the viewer's cap in their profile too, where it comes out as the second of these.
      rateLimited: reasons.includes("ContainerBitrateExceedsLimit") || reasons.includes("VideoBitrateNotSupported"),
      bitrate: info.Bitrate ?? null,
    };
  }
  // The reasons travel in the stream's address, and a client that builds its own leaves them out.
  const picture = file.MediaStreams.find(({ Type }) => Type === "Video");
  const sound = file.MediaStreams.find(({ Index }) => Index === PlayState?.AudioStreamIndex);
  const { Bitrate: bitrate, Width: width, VideoCodec: videoCodec, AudioCodec: audioCodec, AudioChannels } = info;
  return inferredDelivery({
    video,
    audio,
    subtitle,
    remote,
    file: {
      bitrate: file.Bitrate,
      width: picture?.Width,
      videoCodec: picture?.Codec,
      audioCodec: sound?.Codec,
      channels: sound?.Channels,
    },
    sent: { bitrate, width, videoCodec, audioCodec, channels: AudioChannels },
  });
}

/** A transcode is listed as DirectPlay whenever it has no ffmpeg job (PlaystateController.cs), as after a seek. */
function trustIn(session: Session): Sighting["trust"] {
  if (session.PlayState?.PlayMethod === "DirectPlay") return "shaky";
  return workOf(session) ? "firm" : "vague";
}

export function jellyfinSessions(client: Client): Sessions {
  const { isEmby, get, videos } = client;
  const isRemote = remoteTest(client);
  const nextRound = lastAnswers<Source[]>();
  const all = async (): Promise<Session[]> => sessionsSchema.parse(await get("/Sessions"));

  async function sourcesOf({ Id }: Item): Promise<Source[]> {
    const [item] = anyList(itemSchema).parse(await videos({ ids: Id, fields: "MediaSources" }));
    return item?.MediaSources ?? [];
  }

  /** An item's own path is that of its first version, whichever is played. Without a `file`, that is not known. */
  async function playingNow(): Promise<{ session: Session; item: Item; file?: File }[]> {
    const lookUp = nextRound();
    const playing = (await all()).flatMap((session) => {
      const item = session.NowPlayingItem;
      return item?.Path ? { session, item } : [];
    });
    const withFiles = playing.map(async ({ session, item }) => {
      const [wanted, own] = [plainId(session.PlayState?.MediaSourceId), plainId(item.Id)];
      if (!wanted || !own || wanted === own || !isFilm(item)) return { session, item, file: item };
      const among = (sources: Source[]): Source | undefined => sources.find(({ Id }) => plainId(Id) === wanted);
      const sources = among(item.MediaSources)
        ? item.MediaSources
        : await lookUp(`${own} ${wanted}`, () => sourcesOf(item)).catch(() => undefined);
      // Emby's ids of sources are unlike those of items.
      const hasNoOther = sources !== undefined && sources.length <= (isEmby ? 1 : 0);
      return { session, item, file: among(sources ?? []) ?? (hasNoOther ? item : undefined) };
    });
    return Promise.all(withFiles);
  }

  return {
    playing: async () => (await playingNow()).flatMap(({ item, file }) => file?.Path ?? item.Path ?? []),
    async sightings() {
      const sightings: Sighting[] = [];
      for (const { session, item, file } of await playingNow()) {
        if (!file?.Path || !isFilm(item)) continue;
        const { PlayState: state } = session;
        const remote = await isRemote(session.RemoteEndPoint);
        sightings.push({
          play: {
            ...namesOf(isEmby, session),
            ...deliveryOf(isEmby, session, file, remote),
            path: file.Path,
            title: titleOf(item.Name, item.SeriesName),
            user: session.UserName ?? null,
            remote,
            audioStream: indexInFile(file, state?.AudioStreamIndex),
            subtitleStream: indexInFile(file, state?.SubtitleStreamIndex),
          },
          session: session.Id ?? "",
          positionSeconds: state?.PositionTicks && state.PositionTicks / TICKS_A_SECOND,
          reportedAt: session.LastPlaybackCheckIn,
          isPaused: state?.IsPaused ?? false,
          trust: trustIn(session),
        });
      }
      return sightings;
    },
    // Only a session carries the profile: DeviceManager.cs leaves the capabilities of a listed device empty.
    async players() {
      const connected = (await all()).filter(({ UserName, NowPlayingItem }) => UserName ?? NowPlayingItem);
      const signedIn = (await signIns(client).catch(() => [])).map(({ names, lastSeen }) => ({
        ...names,
        lastSeen: isoTime(lastSeen),
      }));
      const present = connected.map((session) => ({
        ...namesOf(isEmby, session),
        lastSeen: isoTime(session.LastActivityDate ?? Date.now()),
        profile: session.Capabilities?.DeviceProfile,
      }));
      return eachPlayerOnce([...present, ...signedIn]);
    },
  };
}

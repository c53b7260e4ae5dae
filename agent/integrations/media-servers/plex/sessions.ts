import { type Sighting, titleOf, untoldDelivery } from "../../../../shared/stack/media-servers/sighting.ts";
import { lastAnswers } from "../last-answers.ts";
import { eachPlayerOnce, isoTime } from "../players.ts";
import type { Sessions } from "../port.ts";
import type { Client } from "./client.ts";
import { plexDelivery, plexNames } from "./decisions.ts";
import {
  AUDIO,
  devicesSchema,
  type Media,
  mediaSchema,
  type Part,
  type Session,
  type Stream,
  SUBTITLE,
  sessionsSchema,
  VIDEO,
} from "./replies.ts";

type Version = { media: Media; part: Part };
/** `files` are those that may be playing, and only one where the server tells which. */
type Playing = { session: Session; sent?: Version; files: Version[] };

const chosen = <Each extends { selected?: boolean }>(list: Each[]): Each | undefined =>
  list.find(({ selected }) => selected) ?? list[0];

const streamOf = (version: Version | undefined, type: number): Stream | undefined =>
  chosen(version?.part.Stream.filter(({ streamType }) => streamType === type) ?? []);

function sentIn({ Media }: Session): Version | undefined {
  const media = chosen(Media);
  const part = media && chosen(media.Part);
  return part && { media, part };
}

/** A stream that is being made keeps the ids of the file that it is made from. */
function filesAmong(all: Media[], sent: Version | undefined): Version[] {
  const versions = all.flatMap((media) => media.Part.map((part) => ({ media, part })));
  const same = versions.filter(({ part }) => part.id !== undefined && part.id === sent?.part.id);
  const alike = versions.filter(({ media }) => media.id !== undefined && media.id === sent?.media.id);
  return [same, alike].find((some) => some.length > 0) ?? versions;
}

function isRemote({ Session, Player }: Session): boolean | null {
  if (Player?.relayed) return true;
  if (Session?.location) return Session.location !== "lan";
  return Player?.local === undefined ? null : !Player.local;
}

function sightingOf({ session, sent, files: [file, other] }: Playing): Sighting | [] {
  if (!file?.part.file || other || session.live || !["movie", "episode"].includes(session.type ?? "movie")) return [];
  const [picture, sound, text] = [VIDEO, AUDIO, SUBTITLE].map((type) => streamOf(sent, type));
  const subtitle = text?.selected ? text : undefined;
  const inFile = (stream?: Stream): Stream | undefined =>
    stream?.id === undefined ? undefined : file.part.Stream.find(({ id }) => id === stream.id);
  // A file that is played as it is has a TranscodeSession too, if its subtitles are converted.
  const job = sent?.part.decision === "directplay" ? undefined : session.TranscodeSession;
  const subtitleDecision = subtitle?.decision ?? session.TranscodeSession?.subtitleDecision;
  const [video, audio] = [picture?.decision ?? job?.videoDecision, sound?.decision ?? job?.audioDecision];
  // A stream is being made, and how is not told. Taken for a direct play, it would lift limits.
  const isUntold = sent?.part.decision === "transcode" && !video && !audio;
  const decisions = {
    video,
    audio,
    subtitle: subtitle ? (subtitleDecision ?? "copy") : subtitleDecision?.match(/^burn$/)?.[0],
  };
  const remote = isRemote(session);
  const delivery = plexDelivery(decisions, {
    remote,
    isRelayed: session.Player?.relayed,
    file: {
      bitrate: file.media.bitrate,
      width: file.media.width,
      videoCodec: job?.sourceVideoCodec ?? file.media.videoCodec,
      audioCodec: job?.sourceAudioCodec ?? inFile(sound)?.codec,
      channels: inFile(sound)?.channels,
    },
    sent: {
      bitrate: sent?.media.bitrate,
      width: picture?.width ?? sent?.media.width,
      videoCodec: job?.videoCodec ?? picture?.codec,
      audioCodec: job?.audioCodec ?? sound?.codec,
      channels: job?.audioChannels ?? sound?.channels,
    },
  });
  return {
    play: {
      ...plexNames(session.Player),
      ...(isUntold ? untoldDelivery("transcode", remote) : delivery),
      path: file.part.file,
      title: titleOf(session.title, session.grandparentTitle),
      user: session.User?.title ?? null,
      remote,
      audioStream: inFile(sound)?.index ?? null,
      subtitleStream: inFile(subtitle)?.index ?? null,
    },
    // Plex numbers its sessions anew when it restarts, and a player plays one thing at a time.
    session: session.ratingKey ?? "",
    positionSeconds: session.viewOffset && session.viewOffset / 1000,
    isPaused: session.Player?.state === "paused",
    trust: isUntold ? "vague" : "firm",
  };
}

export function plexSessions({ get, metadataOf }: Client): Sessions {
  const nextRound = lastAnswers<Media[]>();
  const all = async (): Promise<Session[]> => sessionsSchema.parse((await get("/status/sessions")).Metadata);

  async function playingNow(): Promise<Playing[]> {
    const lookUp = nextRound();
    const playing = (await all()).map(async (session) => {
      const [sent, { ratingKey }] = [sentIn(session), session];
      const isAsItIs = sent?.part.file && (sent.part.decision === "directplay" || !session.TranscodeSession);
      if (isAsItIs || !ratingKey) return { session, sent, files: sent ? [sent] : [] };
      // Any other session describes the stream, not the file.
      const read = async (): Promise<Media[]> => mediaSchema.parse((await metadataOf(ratingKey)).Media);
      const media = await lookUp(`${ratingKey} ${session.sessionKey} ${sent?.part.id}`, read).catch(() => []);
      return { session, sent, files: media.length === 0 && sent?.part.file ? [sent] : filesAmong(media, sent) };
    });
    return Promise.all(playing);
  }

  return {
    playing: async () => (await playingNow()).flatMap(({ files }) => files.flatMap(({ part }) => part.file ?? [])),
    sightings: async () => (await playingNow()).flatMap(sightingOf),
    async players() {
      const present = (await all()).map(({ Player }) => ({ ...plexNames(Player), lastSeen: isoTime(Date.now()) }));
      // This list has neither the app nor the model, and of the times only the first.
      const devices = devicesSchema.parse((await get("/devices").catch(() => undefined))?.Device);
      const listed = devices
        .filter(({ clientIdentifier, name, platform }) => clientIdentifier && (name ?? platform))
        .map(({ clientIdentifier, name, platform, createdAt }) => ({
          ...plexNames({ machineIdentifier: clientIdentifier, title: name ?? platform, platform }),
          lastSeen: isoTime(createdAt && createdAt * 1000),
        }));
      return eachPlayerOnce([...present, ...listed]);
    },
  };
}

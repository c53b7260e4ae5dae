import { existsSync, statSync } from "node:fs";
import { parse } from "node:path";
import { decisionsOf, viewings } from "./viewing.ts";

// After Plex's OpenAPI file, python-plexapi and what Tautulli's pmsconnect.py reads.

const FILE = { bitrate: 10_000_000, width: 1920, videoCodec: "hevc", audioCodec: "dca", channels: 6 };

/** What Plex would make of the file for those reasons, which it never tells. */
export function plexFormats(session) {
  const { reasons = [], bitrate, subtitleStream } = session;
  const file = { ...FILE, ...session.file };
  const { video, audio } = decisionsOf(session);
  const isCapped = reasons.includes("ContainerBitrateExceedsLimit");
  const picture = { videoCodec: "h264", bitrate: isCapped ? 4_000_000 : file.bitrate * 2 };
  const sound = reasons.includes("AudioChannelsNotSupported") ? { channels: 2 } : { audioCodec: "aac" };
  const made = { ...file, ...(video === "convert" && picture), ...(audio === "convert" && sound) };
  const said = (decision) => (session.method === "direct" ? undefined : decision.replace("convert", "transcode"));
  const isBurnt = video === "convert" && reasons.includes("SubtitleCodecNotSupported");
  return {
    file,
    sent: { ...made, ...(bitrate && { bitrate }), ...session.sent },
    decisions: { video: said(video), audio: said(audio), subtitle: isBurnt ? "burn" : said("copy") },
    subtitleStream: subtitleStream ?? (isBurnt ? 2 : undefined),
  };
}

/**
 * Beyond the options in viewing.ts: `file` and `sent` are formats like FILE, `versionOf` is the path of the item's
 * first version, and `raw` is laid over the session as it is sent. A player tells its position every ten seconds or so.
 */
export function plexSessions(container) {
  const { sessions, players, look, controls } = viewings({ longestStep: 15 });
  const [ids, items] = [new Map(), new Map()];
  const idOf = (path) => ids.get(path) ?? ids.set(path, 1001 + ids.size).get(path);

  function mediaOf(path, { bitrate, width, videoCodec, audioCodec, channels }, { audioStream }, subtitleStream) {
    const id = idOf(path);
    const stream = (streamType, index, more) => ({ id: id * 100 + index, streamType, index, ...more });
    const Stream = [
      stream(1, 0, { codec: videoCodec, width }),
      stream(2, audioStream, { codec: audioCodec, channels, selected: true }),
      ...(subtitleStream === undefined ? [] : [stream(3, subtitleStream, { codec: "pgs", selected: true })]),
    ];
    const size = existsSync(path) ? statSync(path).size : undefined;
    return {
      id,
      bitrate: bitrate / 1000,
      width,
      container: "mkv",
      videoCodec,
      Part: [{ id, file: path, size, Stream }],
    };
  }

  function itemOf(session) {
    const { path, versionOf = path, type = "movie", title, series } = session;
    const { file, subtitleStream } = plexFormats(session);
    const id = idOf(versionOf);
    const known = items.get(id)?.Media.map(({ Part }) => Part[0].file) ?? [];
    const Media = [...new Set([versionOf, ...known, path])].map((each) =>
      mediaOf(each, file, session, subtitleStream ?? 2),
    );
    const names = { type, title: title ?? parse(versionOf).name, grandparentTitle: series };
    return items.set(id, { ratingKey: String(id), key: `/library/metadata/${id}`, ...names, Media }).get(id);
  }

  // A session that is not direct play describes the stream being made, which has no file and no indexes.
  // https://github.com/pushingkarmaorg/python-plexapi/issues/316
  function sessionOf(session) {
    const { path, player, method, remote = false, relayed = false, paused, position, user, key } = session;
    const { file, sent, decisions, subtitleStream } = plexFormats(session);
    const {
      Part: [part],
      ...media
    } = mediaOf(path, sent, session, subtitleStream);
    const isDirect = method === "direct";
    const Stream = part.Stream.map(({ id, index, ...stream }) => ({
      ...stream,
      id: String(id),
      ...(isDirect ? { index } : { decision: Object.values(decisions)[stream.streamType - 1] }),
    }));
    const decided = isDirect ? { decision: "directplay", file: path } : { decision: "transcode" };
    const TranscodeSession = {
      videoDecision: decisions.video,
      audioDecision: decisions.audio,
      sourceVideoCodec: file.videoCodec,
      sourceAudioCodec: file.audioCodec,
      videoCodec: sent.videoCodec,
      audioCodec: sent.audioCodec,
      audioChannels: sent.channels,
    };
    const { id: machineIdentifier, name: title, client: product = "Plex Web", platform, model } = player;
    const state = paused ? "paused" : "playing";
    return {
      ...itemOf(session),
      Media: [{ ...media, id: String(media.id), selected: true, Part: [{ id: String(part.id), ...decided, Stream }] }],
      sessionKey: String(key),
      viewOffset: position * 1000,
      User: { id: "1", title: user },
      Player: { machineIdentifier, title, product, platform, model, state, local: !remote, relayed },
      Session: { id: `session-${key}`, location: remote ? "wan" : "lan" },
      ...(!isDirect && { TranscodeSession }),
      ...session.raw,
    };
  }

  const deviceOf = ({ id, name, platform, seenAt }, index) => ({
    id: index + 1,
    clientIdentifier: id,
    name,
    platform,
    createdAt: Math.floor(seenAt / 1000),
  });

  return {
    metadataOf: (id) => items.get(id),
    routes: {
      "GET /status/sessions": (request) => {
        look();
        return container(request, {}, "Metadata", sessions.map(sessionOf));
      },
      "GET /devices": (request) => container(request, {}, "Device", [...players.values()].map(deviceOf)),
    },
    controls: { ...controls, know: itemOf },
  };
}

import * as z from "zod";
import { only } from "../../../shared/base/only.ts";
import { DAY_MS } from "../../../shared/base/text/units.ts";
import type { MediaServerInstance } from "../../../shared/plan/settings/services.ts";
import {
  anyFlag,
  anyList,
  anyName,
  anyNumber,
  anyTable,
  anyText,
} from "../../../shared/stack/media-servers/lenient.ts";
import type { PastPlay } from "../../../shared/stack/media-servers/past-play.ts";
import { titleOf } from "../../../shared/stack/media-servers/sighting.ts";
import { plexClient } from "../../integrations/media-servers/plex/client.ts";
import { plexDelivery, plexNames } from "../../integrations/media-servers/plex/decisions.ts";
import {
  AUDIO,
  kilobits,
  type Media,
  mediaSchema,
  type Stream,
  SUBTITLE,
} from "../../integrations/media-servers/plex/replies.ts";
import { askTautulli, plexOfTautulli, type Tautulli } from "../../integrations/media-servers/plex/tautulli.ts";
import { BACKGROUND, type RequestLimits, ServiceError } from "../../integrations/services/request.ts";
import { TAUTULLI } from "../record-sources.ts";
import { orRefused, type PastSource } from "./past-source.ts";

// After get_datatables_history and get_stream_details in Tautulli's datafactory.py.

const PAGE = 200;
const LONGEST_PAUSE_MS = 7 * DAY_MS;

const inMs = anyNumber.transform((seconds) => (seconds ?? 0) * 1000);

const rowSchema = z.object({
  row_id: anyText,
  started: inMs,
  stopped: inMs,
  play_duration: anyNumber,
  duration: anyNumber,
  friendly_name: anyName,
  user: anyName,
  platform: anyName,
  product: anyName,
  player: anyName,
  machine_id: anyText,
  location: anyText,
  relayed: anyFlag,
  live: anyFlag,
  media_type: anyText,
  rating_key: anyText,
  title: anyName,
  grandparent_title: anyName,
  transcode_decision: anyText,
});

const streamDataSchema = z.object({
  bitrate: kilobits,
  container: anyText,
  video_codec: anyText,
  video_width: anyNumber,
  audio_codec: anyText,
  audio_channels: anyNumber,
  audio_language_code: anyText,
  subtitles: anyFlag,
  subtitle_codec: anyText,
  subtitle_language: anyText,
  stream_bitrate: kilobits,
  stream_video_decision: anyText,
  stream_video_codec: anyText,
  stream_video_width: anyNumber,
  stream_audio_decision: anyText,
  stream_audio_codec: anyText,
  stream_audio_channels: anyNumber,
  stream_subtitle_decision: anyText,
});

type Row = z.output<typeof rowSchema>;
type StreamData = z.output<typeof streamDataSchema>;

/** The earliest comes first. A row is written when its play ends, which may be long after it began. */
async function rowsSince(tautulli: Tautulli, since: number, limits: RequestLimits): Promise<Row[]> {
  const after = new Date(Math.max(since - LONGEST_PAUSE_MS, 0)).toISOString().slice(0, 10);
  const wanted = { grouping: 0, include_activity: 0, after, order_column: "stopped", order_dir: "desc", length: PAGE };
  const rows = new Map<string, Row>();
  for (let start = 0, before = -1; rows.size > before; start += PAGE) {
    const reply = await askTautulli(tautulli, { cmd: "get_history", ...wanted, start }, limits);
    const page = anyTable({ draw: anyNumber, data: anyList(rowSchema) }).parse(reply);
    // This is all that tells a query that failed from an empty history.
    if (!page || page.draw === 0) throw new ServiceError("Tautulli could not read its history; its log says why.", 500);
    before = rows.size;
    for (const row of page.data) if (row.row_id && row.started && row.stopped >= since) rows.set(row.row_id, row);
    if (page.data.length < PAGE / 2) break;
  }
  return [...rows.values()].reverse();
}

/** Tautulli keeps what the file and its tracks were like, and not which they were. */
function playOf(key: string, row: Row, data: StreamData, versions: Media[]): PastPlay | undefined {
  const isAsThen = ({ bitrate, container, videoCodec }: Media): boolean =>
    bitrate !== undefined &&
    bitrate === data.bitrate &&
    container === data.container &&
    videoCodec === data.video_codec;
  const same = only(versions.filter(isAsThen));
  const part = (same ?? versions[0])?.Part[0];
  if (!part?.file) return undefined;
  const indexOf = (type: number, isLike: (stream: Stream) => boolean): number | null =>
    only(same ? part.Stream.filter((stream) => stream.streamType === type && isLike(stream)) : [])?.index ?? null;

  const remote = row.relayed || (row.location ? row.location !== "lan" : null);
  const decisions = {
    video: data.stream_video_decision ?? row.transcode_decision,
    audio: data.stream_audio_decision,
    subtitle: data.subtitles ? (data.stream_subtitle_decision ?? "copy") : undefined,
  };
  const { bitrate, video_width, video_codec, audio_codec, audio_channels, audio_language_code } = data;
  const delivery = plexDelivery(decisions, {
    remote,
    isRelayed: row.relayed,
    file: { bitrate, width: video_width, videoCodec: video_codec, audioCodec: audio_codec, channels: audio_channels },
    sent: {
      bitrate: data.stream_bitrate,
      width: data.stream_video_width,
      videoCodec: data.stream_video_codec,
      audioCodec: data.stream_audio_codec,
      channels: data.stream_audio_channels,
    },
  });
  const isHeard = ({ codec, channels, languageCode }: Stream): boolean =>
    codec === audio_codec && channels === audio_channels && languageCode === audio_language_code;
  const isShown = ({ codec, language }: Stream): boolean =>
    codec === data.subtitle_codec && language === data.subtitle_language;
  const play = {
    ...plexNames({
      machineIdentifier: row.machine_id,
      title: row.player,
      product: row.product,
      platform: row.platform,
    }),
    ...delivery,
    path: part.file,
    title: titleOf(row.title, row.grandparent_title),
    user: row.user ?? row.friendly_name ?? null,
    remote,
    audioStream: indexOf(AUDIO, isHeard),
    subtitleStream: data.subtitles ? indexOf(SUBTITLE, isShown) : null,
  };
  const seconds = Math.max(row.play_duration ?? row.duration ?? 0, 0);
  return { key, play, at: row.started, until: row.stopped, seconds, size: same && only(same.Part)?.size };
}

export function tautulliHistory(tautulli: Tautulli, servers: readonly MediaServerInstance[]): PastSource {
  return {
    name: TAUTULLI,
    kind: "tautulli",
    url: tautulli.url,
    server: (signal) => plexOfTautulli(tautulli, servers, { ...BACKGROUND, signal }),
    async *read({ server, since, signal, has }) {
      const limits = { ...BACKGROUND, signal };
      const { get, metadataOf } = plexClient(server, limits);
      const rows = await rowsSince(tautulli, since, limits);
      // With a wrong token every film would seem to be gone.
      if (rows.length > 0) await get("/library/sections");
      for (const row of rows) {
        // A Tautulli that starts afresh numbers its rows from 1 again.
        const key = `${row.row_id} ${row.started}`;
        if (has(key) || row.live || !row.rating_key || !["movie", "episode"].includes(row.media_type ?? "")) continue;
        const versions = mediaSchema.parse((await orRefused(metadataOf(row.rating_key)))?.Media);
        if (versions.length === 0) continue;
        const data = await orRefused(askTautulli(tautulli, { cmd: "get_stream_data", row_id: row.row_id }, limits));
        const past = playOf(key, row, streamDataSchema.safeParse(data).data ?? streamDataSchema.parse({}), versions);
        if (past) yield past;
      }
    },
  };
}

import { randomUUID } from "node:crypto";
import { statSync } from "node:fs";
import { parse } from "node:path";
import { md5 } from "./jellyfin-sessions.ts";
import { reply } from "./server.ts";
import { decisionsOf } from "./viewing.ts";

// After TranscodeManager.cs, EncodingHelper.cs, SystemController.cs, ActivityManager.cs and PlaybackStartLogger.cs.

const ENGLISH = ["{0} is playing {1} on {2}", "{0} has finished playing {1} on {2}"];
/** The server is not in UTC, and names its logs by its own clock. */
const ZONE_MS = 5.5 * 3_600_000;
const DAY_MS = 86_400_000;
const iso = (ms) => new Date(ms).toISOString();

/** The source is written with .NET's default options, so an enum is a number. */
function logText(session) {
  const { path, size = statSync(path, { throwIfNoEntry: false })?.size, reasons = [], isMusic } = session;
  const picture = { Index: 0, Type: 1, Codec: "hevc", Width: 1920, BitRate: 9_000_000, IsExternal: false };
  const sound = { Index: 1, Type: 0, Codec: "dts", Channels: 6, IsExternal: false };
  const MediaStreams = isMusic ? [sound] : [picture, sound];
  const source = { Protocol: 0, Id: md5(path), Path: path, Size: size, Name: parse(path).name, MediaStreams };
  const { video, audio } = decisionsOf(session);
  const rate = reasons.includes("ContainerBitrateExceedsLimit") ? 3_000_000 : 15_000_000;
  const command = [
    `/usr/lib/jellyfin-ffmpeg/ffmpeg -analyzeduration 200M -i file:"${path}" -map_metadata -1 -map 0:0 -map 0:1 -map -0:s`,
    video === "copy" ? "-codec:v:0 copy" : `-codec:v:0 libx264 -crf 23 -maxrate ${rate} -bufsize ${rate * 2}`,
    audio === "copy" ? "-codec:a:0 copy" : "-codec:a:0 libfdk_aac -ac 2 -ab 256000",
    '-f hls -y "/cache/transcodes/0.m3u8"',
  ];
  const json = JSON.stringify({ ...source, RunTimeTicks: 3600 * 10_000_000, IsInfiniteStream: false });
  return `${json}\n\n${command.join(" ")}\n\n${"frame=  240 fps= 96 q=28.0 speed=4.01x\n".repeat(session.lines ?? 3)}`;
}

export function jellyfinLogs({ connect, know }) {
  const serilog = { Name: "log_20270101.log", text: "[INF] Main: Jellyfin version", at: Date.now() - 3 * DAY_MS };
  const [logs, entries] = [[serilog], []];

  /** On Linux .NET gives the last change as the time at which a file was made. */
  function addLog(session, from, to) {
    const { video, audio } = decisionsOf(session);
    const kind = video === "convert" ? "Transcode" : audio === "convert" ? "DirectStream" : "Remux";
    const time = iso(from + ZONE_MS)
      .slice(0, 19)
      .replace("T", "_")
      .replaceAll(":", "-");
    const Name = `FFmpeg.${kind}-${time}_${md5(session.path)}_${randomUUID().slice(0, 8)}.log`;
    logs.push({ Name, text: session.text ?? logText(session), at: to });
  }

  /**
   * What a viewing leaves behind. Beyond the options in viewing.ts: it began `at` (ms) and took `seconds`, with `seeks`;
   * `isOver: false` leaves out its end, `isReported: false` all of its activity; `words` are the server's two sentences.
   */
  function logged(path, { player, at, seconds = 600, seeks = 0, words = ENGLISH, ...options }) {
    const { isOver = true, isReported = true, user = "Ann" } = options;
    const session = { path, method: options.reasons?.length ? "transcode" : "direct", ...options };
    const [{ Id: ItemId, Name: title }, step] = [know(session), (seconds * 1000) / (seeks + 1)];
    for (let run = 0; session.method !== "direct" && run <= seeks; run++)
      addLog(session, at - 2000 + run * step, at + (run + 1) * step);
    if (!isReported) return;
    const names = [user, title, connect(player, { user }).name];
    for (const [index, Type] of ["VideoPlayback", "VideoPlaybackStopped"].slice(0, isOver ? 2 : 1).entries()) {
      const Name = words[index].replace(/\{(\d)\}/g, (_, place) => names[place]);
      const time = iso(at + index * seconds * 1000);
      entries.push({ Id: entries.length + 1, Name, Type, ItemId, UserId: md5(user), Date: time });
    }
  }

  function activity({ query: { minDate = "", startIndex = 0, limit = 100 } }) {
    const found = entries.filter((entry) => entry.Date >= minDate).sort((a, b) => b.Date.localeCompare(a.Date));
    return { Items: found.slice(Number(startIndex)).slice(0, Number(limit)), TotalRecordCount: found.length };
  }

  return {
    routes: {
      "GET /System/Logs": () =>
        logs.map(({ Name, text, at }) => ({ Name, Size: text.length, DateCreated: iso(at), DateModified: iso(at) })),
      "GET /System/Logs/Log": ({ query }) => {
        const log = logs.find(({ Name }) => Name === query.name);
        return log ? reply(200, log.text, "text/plain; charset=utf-8") : reply(404);
      },
      "GET /System/ActivityLog/Entries": activity,
      "GET /System/Configuration": () => ({ LogFileRetentionDays: 3, ActivityLogRetentionDays: 30 }),
    },
    controls: {
      logged,
      /** DeleteLogFileTask.cs */
      deleteOldLogs: () => logs.splice(1, Infinity, ...logs.slice(1).filter(({ at }) => at > Date.now() - 3 * DAY_MS)),
    },
  };
}

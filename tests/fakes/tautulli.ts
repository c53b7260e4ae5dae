import { mapValues } from "es-toolkit";
import { plexFormats } from "./plex-sessions.ts";
import { reply, serve } from "./server.ts";

// After api2.py, and get_history and get_stream_data in webserve.py and datafactory.py.

const answer = (status, data, message = null) =>
  reply(status, { response: { result: status === 200 ? "success" : "error", message, data } });

/** The Tautulli of that fake Plex. */
export async function fakeTautulli(plex, { apiKey = "7a".repeat(16) } = {}) {
  const [violations, rows] = [[], []];

  function history({
    grouping,
    include_activity,
    after = "",
    order_column = "date",
    order_dir,
    start = 0,
    length = 25,
  }) {
    if (grouping !== "0") violations.push("get_history joins the rows of a resumed film unless grouping=0");
    if (include_activity !== "0") violations.push("get_history lists sessions too unless include_activity=0");
    const found = rows
      .map(({ row }) => row)
      .filter(({ started }) => new Date(started * 1000).toISOString() >= after)
      .sort((a, b) => (a[order_column] - b[order_column]) * (order_dir === "asc" ? 1 : -1));
    const data = found.slice(Number(start)).slice(0, Number(length));
    return { recordsFiltered: found.length, recordsTotal: rows.length, data, draw: 1 };
  }

  const commands = {
    get_history: history,
    get_stream_data: ({ row_id }) => mapValues(rows[row_id - 1]?.data ?? {}, (value) => value || ""),
    get_server_info: () => ({ pms_identifier: "f".repeat(40), pms_name: "Plex" }),
  };
  const server = await serve(({ path, query }) => {
    if (path !== "/api/v2") return reply(404);
    if (query.apikey !== apiKey) return answer(401, {}, "Invalid apikey");
    if (Object.hasOwn(commands, query.cmd)) return answer(200, commands[query.cmd](query));
    violations.push(`${query.cmd} is not a command of this fake`);
    return answer(400, {}, `Unknown command: ${query.cmd}.`);
  }, violations);

  /** A viewing that began `at` (ms) and is over. The options are those of the fake Plex, and `raw` is laid over the row. */
  function played(path, { at, seconds = 600, player = {}, user = "Ann", remote, raw, ...options }) {
    const session = { path, method: options.reasons?.length ? "transcode" : "direct", audioStream: 1, ...options };
    const { ratingKey, title, grandparentTitle = "", type } = plex.know(session);
    const { file, sent, decisions, subtitleStream } = plexFormats(session);
    const { name = "Living room", id = name, client = "Plex Web", platform = "Chrome" } = player;
    const started = Math.floor(at / 1000);
    const row = {
      row_id: rows.length + 1,
      date: started,
      started,
      stopped: started + seconds,
      duration: seconds,
      play_duration: seconds,
      user,
      friendly_name: user,
      platform,
      product: client,
      player: name,
      machine_id: id,
      location: remote ? "wan" : "lan",
      relayed: 0,
      live: 0,
      media_type: type,
      rating_key: Number(ratingKey),
      title,
      grandparent_title: grandparentTitle,
      transcode_decision: { direct: "direct play", remux: "copy", transcode: "transcode" }[session.method],
      ...raw,
    };
    const formatOf = (prefix, { bitrate, width, videoCodec, audioCodec, channels }) => ({
      [`${prefix}bitrate`]: bitrate / 1000,
      [`${prefix}video_width`]: width,
      [`${prefix}video_codec`]: videoCodec,
      [`${prefix}audio_codec`]: audioCodec,
      [`${prefix}audio_channels`]: channels,
    });
    const data = {
      ...formatOf("", file),
      ...formatOf("stream_", sent),
      container: "mkv",
      stream_video_decision: decisions.video ?? "direct play",
      stream_audio_decision: decisions.audio ?? "direct play",
      subtitles: subtitleStream === undefined ? 0 : 1,
      subtitle_codec: subtitleStream && "pgs",
      stream_subtitle_decision: subtitleStream && decisions.subtitle,
    };
    rows.push({ row, data });
  }

  return { ...server, apiKey, played };
}

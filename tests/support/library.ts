import { join } from "node:path";
import Sqlite from "libsql";
import { NO_FLAGS } from "../../shared/media/info/media-info.ts";

// An invented library in the mix that people have: seasons of web and disc episodes that share their tracks, and films
// that each have their own crop, languages and names. Every file has its own length and bitrates.

const LANGUAGES =
  "eng spa fre ger ita por dut dan swe nor fin pol cze hun rum gre tur rus ukr heb ara hin tha vie ind may jpn kor chi hrv cat baq glg fil".split(
    " ",
  );

function chance(seed) {
  let state = seed;
  const next = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
  const between = (low, high) => Math.round(low + next() * (high - low));
  return { next, between, pick: (...items) => items[Math.floor(next() * items.length)] };
}

function picture({ pick, between, next }) {
  const hd = { width: pick(1920, 1920, 1920, 1916), height: pick(1080, 1080, 1080, 2 * between(392, 540)) };
  const uhd = { width: 3840, height: pick(2160, 2160, 2 * between(796, 1080)) };
  const hevc = { codec: "hevc", profile: "main 10", bitDepth: 10 };
  const dolbyVision = pick(undefined, undefined, [8, 1], [8, 1], [7, 6], [5, 0]);
  const hdr = {
    transfer: dolbyVision?.[0] === 5 ? "sdr" : pick("hdr10", "hdr10", "hdr10", "hlg"),
    hdr10Plus: next() < 0.15,
    dolbyVision: dolbyVision && { profile: dolbyVision[0], compatibility: dolbyVision[1], hasBaseLayer: true },
  };
  const avc = { codec: "h264", profile: pick("high", "high", "high", "main"), refFrames: pick(3, 4, 4, 5, 8, 16) };
  const [kind, rate] = pick(
    ...Array(6).fill([{ ...avc, ...hd, level: pick(4, 4, 4.1, 4.1, 4.2, 5.1) }, between(3e6, 30e6)]),
    ...Array(2).fill([{ ...avc, width: 1280, height: pick(720, 2 * between(264, 360)), level: pick(3.1, 4.1) }, 3e6]),
    ...Array(3).fill([{ ...hevc, ...hd, level: pick(4, 4.1) }, 3e6]),
    ...Array(2).fill([{ ...hevc, ...uhd, ...hdr, level: pick(5, 5.1) }, between(12e6, 70e6)]),
    [{ ...avc, ...hd, profile: "high 10", bitDepth: 10, level: 5 }, 4e6],
    [{ codec: pick("av1", "vp9", "vc1"), ...hd }, 4e6],
    [{ codec: "mpeg4", width: 16 * between(36, 45), height: 16 * between(17, 30) }, 1e6],
    [{ codec: "mpeg2video", width: 720, height: pick(480, 576), pixelAspect: 1.42, interlaced: next() < 0.7 }, 5e6],
  );
  return {
    type: "video",
    flags: NO_FLAGS,
    pixelAspect: 1,
    rotation: 0,
    bitDepth: 8,
    chroma: "4:2:0",
    fullRange: false,
    variableFrameRate: false,
    interlaced: false,
    reordersFrames: true,
    transfer: "sdr",
    hdr10Plus: false,
    frameRate: pick(23.976, 23.976, 23.976, 23.976, 24, 25, 29.97, 50, 59.94),
    ...kind,
    bitrate: rate,
  };
}

function sounds({ pick, between, next }) {
  const own = pick("eng", "eng", "eng", "eng", undefined, pick(...LANGUAGES));
  const track = (language, title) => {
    const [codec, profile, channels, bitrate] = pick(
      ["aac", "lc", 2, between(96e3, 260e3)],
      ["aac", pick("lc", "he-aac"), pick(2, 6), between(200e3, 500e3)],
      ["eac3", undefined, 6, pick(256e3, 640e3, 768e3)],
      ["eac3", undefined, pick(2, 6, 8), 640e3],
      ["ac3", undefined, pick(2, 6), pick(192e3, 384e3, 448e3, 640e3)],
      ["dts", pick("dts", "dts-hd ma"), pick(6, 8), pick(1536e3, undefined, between(2e6, 5e6))],
      [pick("truehd", "flac", "opus", "mp3"), undefined, pick(2, 6, 8), pick(undefined, between(128e3, 4e6))],
    );
    const layout = { 2: "stereo", 6: "5.1", 8: "7.1" }[channels];
    return {
      type: "audio",
      codec,
      profile,
      channels,
      layout,
      bitrate,
      language,
      title,
      flags: NO_FLAGS,
      sampleRate: pick(48e3, 48e3, 48e3, 44_100),
    };
  };
  const more = Array.from({ length: pick(0, 0, 0, 0, 0, 1, 1, 2, between(3, 6)) }, () =>
    pick(track(own), track(own, `Commentary by crew member ${between(1, 999)}`), track(pick(...LANGUAGES))),
  );
  const tracks = [track(own, pick(undefined, undefined, "Surround")), ...more];
  const chosen = next() < 0.9 ? 0 : between(0, tracks.length);
  return tracks.map((each, at) => ({ ...each, flags: { ...NO_FLAGS, default: at === chosen } }));
}

function subtitles({ pick, between, next }, container) {
  const codec = {
    mkv: pick("subrip", "subrip", "subrip", "hdmv_pgs_subtitle", "ass", "dvd_subtitle"),
    mp4: "mov_text",
  }[container];
  const count = codec ? pick(0, 0, 1, 1, 2, 3, between(4, 12), between(15, 40)) : 0;
  return Array.from({ length: count }, (_, at) => ({
    type: "subtitle",
    codec: container === "mkv" && next() < 0.1 ? "subrip" : codec,
    language: at < 2 && next() < 0.8 ? "eng" : pick(...LANGUAGES),
    title: pick(undefined, undefined, undefined, "SDH", "Forced"),
    flags: { ...NO_FLAGS, default: at === 0 && next() < 0.3 },
  }));
}

/** Entries as the agent's index gives them. A fifth are films; the rest come in seasons. */
export function inventedLibrary(count, seed = 1) {
  const random = chance(seed);
  const { pick, between, next } = random;
  const entries = [];
  for (let title = 0; entries.length < count; title++) {
    const video = picture(random);
    const container = video.codec === "mpeg4" ? "avi" : pick("mkv", "mkv", "mkv", "mkv", "mp4");
    const tag = container === "mp4" && video.codec === "hevc" ? pick("hvc1", "hev1") : undefined;
    const tracks = [{ ...video, tag }, ...sounds(random), ...subtitles(random, container)];
    const episodes = next() < 0.75 ? 1 : between(6, 18);
    const facts = JSON.stringify({
      takenSidecars: pick([], [], [".en.srt"], [".nfo"]),
      lacks: video.dolbyVision?.profile === 5 ? ["dvh1-tag", "dolby-vision-tone-map"] : [],
    });
    for (let episode = 0; episode < episodes && entries.length < count; episode++) {
      const varies = ({ type, codec }) => type === "video" || !/ac3|^dts$/.test(codec);
      const streams = tracks.map((track, index) => ({
        ...track,
        index,
        bitrate: track.bitrate && varies(track) ? Math.round(track.bitrate * (0.7 + next() * 0.6)) : track.bitrate,
      }));
      const duration = episodes > 1 ? between(1200, 3600) : between(5000, 9000);
      const size = Math.round((streams.reduce((sum, { bitrate = 0 }) => sum + bitrate, 0) * duration) / 8);
      const media = {
        container,
        size,
        duration,
        start: 0,
        chapters: 0,
        indexFirst: true,
        title: pick(undefined, `Title ${title}`),
        streams,
      };
      entries.push({
        path: `/media/Title ${title}/Part ${episode}.${container}`,
        library: "/media",
        size,
        probe: JSON.stringify(media),
        facts,
      });
    }
  }
  return entries;
}

/** Probing thousands of files would take too long, so invented probes go into a stopped agent's index. */
export function indexInvented(home, library, count) {
  const db = new Sqlite(join(home, "playfit.db"));
  const insert = db.prepare(
    `INSERT INTO files (path, library, size, modified, inode, disk, action, settings_key, checked, media, facts)
     VALUES (?, ?, ?, 0, '0', '0', 'none', '', 0, ?, ?)`,
  );
  db.transaction(() => {
    for (const { path, size, probe, facts } of inventedLibrary(count))
      insert.run([library + path, library, size, probe, facts]);
  })();
  db.close();
}

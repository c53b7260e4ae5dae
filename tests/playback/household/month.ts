import { audio, dolbyVision, media, subtitle, UHD_HDR, video } from "../../support/media.ts";
import { faultsOf } from "./truth.ts";

// A library, and what a media server records of a month in which it is watched.

export function dice(seed) {
  let state = seed;
  const next = () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return (Math.imul(state ^ (state >>> 16), 0x45d9f3b) >>> 0) / 2 ** 32;
  };
  return {
    pick: (...choices) => choices[Math.floor(next() * choices.length)],
    between: (least, most) => Math.round(least + next() * (most - least)),
    chance: (share) => next() < share,
  };
}

const HEVC = { codec: "hevc", profile: "main", level: 4.1 };
const UHD = { width: 3840, height: 2160, level: 5.1 };
const bare = (codec) => ({ codec, profile: undefined, level: undefined });

/** How many in a hundred, the picture, its megabits, the containers, and the first sound track. */
const KINDS = [
  [26, {}, [2, 14], "mkv mkv mp4", "aac:2 aac:2 ac3:6 eac3:6 aac:6"],
  [10, { width: 1280, height: 720, level: 3.1 }, [1, 5], "mkv mp4", "aac:2 ac3:6"],
  [10, { level: 4.1 }, [15, 36], "mkv", "dts:6 ac3:6 truehd:8 flac:2"],
  [3, { level: 4.2, frameRate: 60 }, [8, 28], "mp4", "aac:2"],
  [3, { frameRate: 25, interlaced: true }, [6, 14], "ts mkv", "ac3:6 aac:2"],
  [2, { profile: "high 10", bitDepth: 10, level: 5 }, [3, 9], "mkv", "flac:2 aac:2"],
  [1, UHD, [20, 60], "mp4", "aac:2"],
  [6, HEVC, [1, 8], "mkv mp4", "aac:2 aac:6"],
  [12, { ...HEVC, profile: "main 10", bitDepth: 10 }, [2, 12], "mkv mkv mp4", "aac:6 eac3:6 aac:2 opus:6"],
  [2, { ...HEVC, ...UHD }, [10, 40], "mp4 mkv", "aac:2"],
  [8, UHD_HDR, [12, 80], "mkv", "eac3:6 truehd:8 dts:6"],
  [2, { ...UHD_HDR, frameRate: 60 }, [20, 70], "mkv mp4", "aac:2 eac3:6"],
  [1, { ...UHD_HDR, width: 1920, height: 1080, level: 4.1 }, [4, 12], "mkv mp4", "aac:2 eac3:6"],
  [3, dolbyVision(8, 1), [12, 30], "mkv mp4", "eac3:6"],
  [2, dolbyVision(7, 6), [45, 85], "mkv", "truehd:8"],
  [1, dolbyVision(5, 0), [12, 25], "mkv mp4", "eac3:6"],
  [1, { ...dolbyVision(5, 0), width: 1920, height: 1080, level: 4.1 }, [4, 9], "mp4", "aac:2"],
  [2, { codec: "av1", profile: "main", bitDepth: 10 }, [1, 6], "mkv", "opus:2 aac:2"],
  [1, bare("vp9"), [2, 6], "mkv", "opus:2"],
  [2, { ...bare("mpeg2video"), width: 720, height: 576, frameRate: 25, interlaced: true }, [4, 8], "mkv", "ac3:6"],
  [2, { ...bare("mpeg4"), width: 640, height: 480 }, [1, 2], "avi", "mp3:2"],
].flatMap(([share, ...kind]) => Array(share).fill(kind));

export function filmOf({ pick, between, chance }) {
  const [format, [least, most], containers, sounds] = pick(...KINDS);
  const container = pick(...containers.split(" "));
  const picture = video({ ...format, bitrate: between(least * 1e6, most * 1e6) });
  if (picture.width >= 1280 && !picture.interlaced && chance(0.4)) picture.height = Math.round(picture.width / 4.8) * 2;
  const track = (name, flags = []) => {
    const [codec, channels] = name.split(":");
    const bitrate = {
      aac: 64e3 * channels,
      ac3: pick(448e3, 640e3),
      eac3: pick(640e3, 768e3),
      dts: 1509e3,
      mp3: 192e3,
    }[codec];
    return audio(codec, Number(channels), { bitrate, flags, language: flags.length > 0 ? "eng" : "ger" });
  };
  const isMkv = container === "mkv";
  return media(container, [
    picture,
    track(pick(...sounds.split(" ")), ["default"]),
    ...(isMkv && chance(0.3) ? [track(pick("aac:2", "ac3:6", "dts:6"))] : []),
    ...(isMkv && chance(0.5) ? [subtitle(pick("subrip", "subrip", "ass", "hdmv_pgs_subtitle"))] : []),
  ]);
}

/** How the server sends a file. Plex tells only what it did. */
function delivery(player, { container }, [picture, sound, text]) {
  const isPassed = (reason) => player.passesAnyRange && reason === "VideoRangeTypeNotSupported";
  const faults = (stream, place?) =>
    stream ? faultsOf(player, stream, place).filter((reason) => !isPassed(reason)) : [];
  const reasons = [...new Set([picture, sound, text].flatMap((stream) => faults(stream, container)))];
  const isBurnt = faults(text).length > 0;
  const [videoWay, audioWay] = [isBurnt || faults(picture).length > 0, faults(sound).length > 0].map((is) =>
    is ? "convert" : "copy",
  );
  const method = reasons.length === 0 ? "direct" : [videoWay, audioWay].includes("convert") ? "transcode" : "remux";
  const told = {
    method,
    reasons,
    video: videoWay,
    audio: audioWay,
    subtitle: text ? (isBurnt ? "burn" : "copy") : null,
  };
  if (player.server !== "plex" || method === "direct") return told;
  const inferred = [
    method === "remux" && "ContainerNotSupported",
    isBurnt && "SubtitleCodecNotSupported",
    videoWay === "convert" && !isBurnt && picture.codec !== "h264" && "VideoCodecNotSupported",
    audioWay === "convert" && "AudioCodecNotSupported",
  ];
  return { ...told, reasons: inferred.filter(Boolean), reasonsInferred: true };
}

/** The stretches of one viewing. */
function viewing(player, film, { pick, between, chance }) {
  const ofType = (type) => film.streams.filter((stream) => stream.type === type);
  const sound = chance(0.2) ? pick(...ofType("audio")) : film.streams[1];
  const text = chance(0.3) ? ofType("subtitle")[0] : undefined;
  const streams = [film.streams[0], sound, text];
  const tracks = { audioStream: chance(0.1) ? null : sound.index, subtitleStream: text?.index ?? null };
  const direct = {
    ...tracks,
    method: "direct",
    reasons: [],
    video: "copy",
    audio: "copy",
    subtitle: text ? "copy" : null,
  };
  const seconds = chance(0.15) ? between(2, 200) : between(600, 6000);
  if (player.triesEverything) return [{ ...direct, seconds }];

  if (film.streams[0].bitrate > player.line || chance(0.08)) {
    // Plex does not always show that the viewer chose a lower quality.
    const isPlex = player.server === "plex";
    const rateLimited = !isPlex || chance(0.8);
    const reasons = rateLimited ? ["ContainerBitrateExceedsLimit"] : [];
    return [
      {
        ...direct,
        method: "transcode",
        video: "convert",
        audio: "convert",
        reasons,
        reasonsInferred: isPlex,
        rateLimited,
        seconds,
      },
    ];
  }
  const sent = { ...tracks, ...delivery(player, film, streams), seconds };
  if (sent.method === "direct" || chance(0.85)) return [sent];
  // The app tries the file as it is. The viewer gives up, or it falls back: at once, or at the first busy scene.
  if (chance(0.3)) return [{ ...direct, seconds: between(1, 120) }];
  const fallBack = player.server === "plex" ? sent : { ...sent, reasons: ["DirectPlayError"] };
  return [{ ...direct, seconds: chance(0.7) ? between(1, 60) : between(300, 900) }, fallBack];
}

const DAY_MS = 86_400_000;

/** Two viewings a day on each player. */
export function playsOfDay(day, players, films, random) {
  return players.flatMap((player) =>
    [10, 19].flatMap((hour) => {
      const number = random.between(0, films.length - 1);
      let time = Date.UTC(2026, 0, 1, hour) + day * DAY_MS;
      return viewing(player, films[number], random).map((stretch) => {
        const at = new Date(time).toISOString();
        time += stretch.seconds * 1000;
        const seen = {
          id: `${player.name} ${at}`,
          at,
          player: player.name,
          path: `/films/${number}`,
          remote: player.line !== undefined,
        };
        return { play: { ...seen, rateLimited: false, reasonsInferred: false, ...stretch }, film: films[number] };
      });
    }),
  );
}

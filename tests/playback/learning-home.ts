import { plan } from "../../shared/plan/planner/planner.ts";
import { lessonJson } from "../../shared/plan/playback/learning/lesson.ts";
import { TEST_CLIP_FOLDER } from "../../shared/plan/playback/test-clips/names.ts";
import { audio, media, video } from "../support/media.ts";
import { learner, playerOf } from "./learner.ts";

export const CAST = "chromecast_3rd_gen";
export const ROKU = "roku_ultra@plex";
export const SHIELD = "shield@jellyfin";

export const HEVC = { codec: "hevc", profile: "main", level: 5.1 };
export const DEEP = { ...HEVC, profile: "main 10", bitDepth: 10 };
export const UHD = { width: 3840, height: 2160 };
export const film = (picture = {}, container = "mp4", ...more) =>
  media(container, [video(picture), ...(more.length > 0 ? more : [audio()])]);
export const heard = (...sounds) => film({}, "mp4", ...sounds);

export const transcode = (...reasons) => ({ method: "transcode", video: "convert", reasons });
export const soundOnly = (...reasons) => ({ method: "transcode", audio: "convert", reasons });
export const REMUX = { method: "remux", reasons: ["ContainerNotSupported"] };
export const UNTOLD = { ...transcode(), reasonsInferred: true };
export const CLIP = { path: `/films/${TEST_CLIP_FOLDER}/clip`, seconds: 20 };

/** A household whose plays are each of another file and on another day, unless they say otherwise. */
export function home(players, settings = {}) {
  const all = learner(typeof players === "string" ? [playerOf("tv", players)] : players, {
    allowQualityLoss: true,
    ...settings,
  });
  let count = 0;
  const planOf = (file, id = "player:tv", request = {}) => plan(file, [all.device(id)], all.settings, request);
  return {
    ...all,
    play(file, more = {}) {
      count++;
      const at = new Date(Date.UTC(2026, 0, count)).toISOString();
      const usual = {
        id: `${count}`,
        at,
        player: "tv",
        path: `/films/${count}`,
        remote: false,
        seconds: 1800,
        method: "direct",
        reasons: [],
      };
      const streams = { video: "copy", audio: "copy", subtitle: null, audioStream: null, subtitleStream: null };
      all.hear({ ...usual, ...streams, ...more }, file);
      all.learn();
    },
    planOf,
    action: (file, id?) => planOf(file, id).action,
    said: () => all.lessons().map((lesson) => `${lesson.state}: ${lessonJson(lesson).message}`),
    decideAll(state) {
      for (const { id } of all.lessons()) all.decide(id, state);
      all.learn();
    },
  };
}

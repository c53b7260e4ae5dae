import { expect, test } from "vitest";
import { namesOf } from "../../agent/integrations/media-servers/jellyfin/players.ts";
import { inferredDelivery } from "../../shared/stack/media-servers/inferred-delivery.ts";
import { loggedPlays } from "../../shared/stack/media-servers/logged-plays.ts";
import { DIRECT } from "../../shared/stack/media-servers/sighting.ts";
import { continues, firstStep, nextStep } from "../../shared/stack/media-servers/stretch.ts";
import { readLogName, readTranscodeLog } from "../../shared/stack/media-servers/transcode-log.ts";

const FILE = { bitrate: 20e6, width: 3840, videoCodec: "hevc", audioCodec: "dca", channels: 6 };
const LIMIT = "ContainerBitrateExceedsLimit";
const PICTURE = { video: "convert", sent: { videoCodec: "h264" } };

test.each([
  ["a new container", {}, ["ContainerNotSupported"]],
  ["subtitles made for a new container", { subtitle: "convert" }, ["SubtitleCodecNotSupported"]],
  [
    "another codec of sound",
    { audio: "convert", remote: true, sent: { audioCodec: "aac" } },
    ["AudioCodecNotSupported"],
  ],
  ["fewer channels", { audio: "convert", sent: { audioCodec: "*", channels: 2 } }, ["AudioChannelsNotSupported"]],
  ["the same sound again, far away", { audio: "convert", remote: true }, [LIMIT]],
  ["sound through the relay", { audio: "convert", isRelayed: true, sent: { audioCodec: "aac" } }, [LIMIT]],
  ["another codec at the full rate, far away", { ...PICTURE, remote: true }, ["VideoCodecNotSupported"]],
  ["a lower rate at home", { video: "convert", sent: { videoCodec: "h264", bitrate: 8e6 } }, [LIMIT]],
  ["a smaller picture", { video: "convert", sent: { videoCodec: "h264", width: 1920 } }, [LIMIT]],
  ["an unknown rate, far away", { video: "convert", remote: true, sent: { bitrate: undefined } }, [LIMIT]],
  ["burnt subtitles", { ...PICTURE, subtitle: "burn" }, ["SubtitleCodecNotSupported"]],
  ["the same codec again", { video: "convert" }, []],
])("from %s, the reasons follow", (_, { sent, ...how }, reasons) => {
  const conversion = { video: "copy", audio: "copy", subtitle: null, remote: false, ...how, file: FILE };
  const delivery = inferredDelivery({ ...conversion, sent: { ...FILE, ...sent } });
  expect(delivery).toMatchObject({ reasons, rateLimited: reasons.includes(LIMIT) });
});

const MADE = { method: "transcode", video: "convert", reasons: ["VideoCodecNotSupported"] };
const UNTOLD = { method: "transcode", video: null, trust: "vague" };
const SHAKY = { trust: "shaky" };

/** Each look is a position, and how it plays. They are ten seconds apart unless one has a `gap`. */
function recordOf(looks) {
  const plays = [];
  let [stretch, now] = [undefined, 0];
  for (const [positionSeconds, { trust = "firm", isPaused = false, gap = 10, reportedAt, ...how } = {}] of looks) {
    now += gap * 1000;
    const play = { ...DIRECT, audioStream: 1, ...how };
    const seen = { play, session: "s", positionSeconds, reportedAt, isPaused, trust };
    const step = stretch && continues(stretch, seen, now) ? nextStep(stretch, seen, now) : firstStep(seen, now, 10_000);
    stretch = { play: { ...step.told, seconds: step.seconds }, watch: step.watch };
    plays[plays.length - (step.isNew ? 0 : 1)] = `${step.told.method} ${step.told.audioStream} for ${step.seconds}`;
  }
  return plays;
}

// biome-ignore format: a table
test.each([
  ["from the start", [[4], [14], [24]], ["direct 1 for 24"]],
  ["resumed, with seeks", [[900], [910], [2000], [2010], [5]], ["direct 1 for 20"]],
  ["paused overnight", [[8], [8, { isPaused: true, gap: 40_000 }], [12]], ["direct 1 for 12"]],
  ["again the next day", [[8], [5, { gap: 80_000 }]], ["direct 1 for 8", "direct 1 for 5"]],
  ["whose player has crashed", [[2, { reportedAt: 0 }], [302, { reportedAt: 0, gap: 300 }]], ["direct 1 for 2"]],
  ["whose player seldom reports", [[2, { reportedAt: 0 }], [92, { reportedAt: 0, gap: 90 }], [102, { reportedAt: 100_000 }]], ["direct 1 for 102"]],
  ["failing after two seconds", [[2], [9, MADE], [19, MADE]], ["direct 1 for 2", "transcode 1 for 10"]],
  ["listed before its ffmpeg runs", [[0, SHAKY], [5, MADE], [15, MADE]], ["transcode 1 for 10"]],
  ["listed as direct during a seek", [[5, MADE], [600, SHAKY], [610, MADE]], ["transcode 1 for 15"]],
  ["set back to the original quality", [[5, MADE], [15, SHAKY], [25, SHAKY], [35, SHAKY]], ["transcode 1 for 5", "direct 1 for 10"]],
  ["whose details come and go", [[5, UNTOLD], [15, { ...MADE, method: "remux" }], [25, UNTOLD], [35, { trust: "vague" }]], ["remux 1 for 35"]],
  ["with a silent track left at once", [[5], [15, { audioStream: 2 }], [25, { audioStream: 2 }]], ["direct 2 for 10"]],
  ["with another track later on", [[5], [95, { gap: 90 }], [105, { audioStream: 2 }]], ["direct 1 for 95", "direct 2 for 0"]],
])("a viewing %s", (_, looks, plays) => {
  expect(recordOf(looks)).toEqual(plays);
});

const SOURCE = JSON.stringify({
  Path: "/m/a -codec:a:0 aac.mkv",
  MediaStreams: [
    { Type: 2, IsExternal: true },
    { Type: 1, Codec: "hevc", Width: 3840, BitRate: 9e6 },
    { Type: 0, Codec: "ac3" },
    { Type: 0, Codec: "dts" },
  ],
});
const nameOf = (kind, time = "20-00-00") =>
  readLogName(`FFmpeg.${kind}-2026-05-01_${time}_${"a".repeat(32)}_1f2e3d4c.log`);
const FULL = "-codec:v:0 h264_qsv -maxrate 15000000";

// biome-ignore format: a table
test.each([
  ["DirectStream", "-codec:v:0 copy -codec:a:0 libfdk_aac", { video: "copy", reasons: ["AudioCodecNotSupported"] }],
  ["Transcode", `${FULL} -codec:a:0 copy`, { audio: "copy", reasons: ["VideoCodecNotSupported"] }],
  ["Transcode", `${FULL} -vf "vpp_qsv=w=1920:h=1080:format=nv12"`, { rateLimited: true }],
  ["Transcode", String.raw`${FULL} -vf "scale=trunc(min(max(iw\,ih*a)\,min(1280\,720*a))/2)*2:trunc(ow/a/2)*2"`, { rateLimited: true }],
  ["Transcode", String.raw`${FULL} -vf "scale=trunc(min(max(iw\,ih*a)\,3840)/2)*2:trunc(ow/a/2)*2"`, { rateLimited: false }],
  ["Transcode", `${FULL} -filter_complex "[main][sub]overlay_qsv=eof_action=pass"`, { subtitle: "burn" }],
])("a %s log of %s", (kind, options, expected) => {
  const head = `${SOURCE}\r\n\r\nffmpeg -i file:"/m/a -codec:a:0 aac.mkv" -map 0:0 -map 0:2 ${options} -y out\r\n`;
  expect(readTranscodeLog(nameOf(kind), head)).toMatchObject({ audioStream: 2, ...expected });
});

const MINUTE = 60_000;
const ITEM = "a".repeat(32);
const signIn = (playerName, player = playerName) => ({ names: { player, playerName }, userId: "ann", user: "Ann" });
const viewing = (device, from, to) =>
  [from, to].map((minute, isStop) => ({
    id: `${device} ${minute}`,
    at: minute * MINUTE,
    isStop: Boolean(isStop),
    userId: "ann",
    itemId: ITEM,
    text: `Ann ${isStop ? "has finished" : "is"} playing Film on ${device}`,
  }));
const log = (minute) => ({
  ...nameOf("Remux"),
  name: "log",
  at: minute * MINUTE,
  run: readTranscodeLog(nameOf("Remux"), SOURCE),
});

// biome-ignore format: a table
test.each([
  ["with no log is direct", { activity: viewing("TV", 10, 20) }, ["TV direct"]],
  ["from before the logs begin is left out", { activity: viewing("TV", 10, 20), completeSince: 15 * MINUTE }, []],
  ["of one of two versions is left out", { activity: viewing("TV", 10, 20), versions: 2 }, []],
  ["on a device that has signed out is nobody's", { activity: viewing("Old TV", 10, 20), logs: [log(20)] }, [" remux"]],
  ["on one of two devices of a name is nobody's", { activity: viewing("Chrome", 10, 20), logs: [log(20)] }, [" remux"]],
  ["beside another of the film blames neither", { activity: [...viewing("TV", 10, 20), ...viewing("Phone", 12, 30)], logs: [log(15)] }, [" remux"]],
  ["after another of the film has its own log", { activity: [...viewing("TV", 10, 20), ...viewing("Phone", 25, 30)], logs: [log(25)] }, ["TV direct", "Phone remux"]],
])("a viewing in the activity log %s", (_, { versions = 1, ...told }, expected) => {
  const items = new Map([[ITEM, { title: "Film", isFilm: true, files: Array(versions).fill({ id: ITEM, path: "/a" }) }]]);
  const signIns = [signIn("TV"), signIn("Phone"), signIn("Chrome", "one"), signIn("Chrome", "two")];
  const plays = loggedPlays({ logs: [], items, signIns, completeSince: 0, ...told });
  expect(plays.map(({ play }) => `${play.player} ${play.method}`)).toEqual(expected);
});

test("one box is one player, whoever has signed in on it", () => {
  const [box, other] = ["0b5a1c2d-1111-4222-8333-444455556666", "0b5a1c2d-1111-4222-8333-444455556667"];
  const idsOf = (...devices) => new Set(devices.map((device) => namesOf(false, device).player)).size;
  const roku = (DeviceId) => ({ Client: "Jellyfin Roku", DeviceId });
  const phone = (id, UserId) => ({ DeviceId: id + UserId, UserId: UserId.replaceAll("-", "") });
  expect([idsOf(roku(`${box}Ann`), roku(`${box}Bob`)), idsOf(roku(`${box}Ann`), roku(`${other}Ann`))]).toEqual([1, 2]);
  expect([idsOf(phone("9f", box), phone("9f", other)), idsOf(phone("9f", box), phone("8e", box))]).toEqual([1, 2]);
});

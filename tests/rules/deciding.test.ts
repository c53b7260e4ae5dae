import { expect, test } from "vitest";
import { resolveTarget } from "../../shared/plan/devices/target.ts";
import { movieItem, seasonItems } from "../../shared/stack/rules/arr-facts.ts";
import { limit } from "../../shared/stack/rules/caps.ts";
import { decide } from "../../shared/stack/rules/decide.ts";
import { outcomeOf } from "../../shared/stack/rules/evaluate.ts";
import { fileFacts } from "../../shared/stack/rules/file-facts.ts";
import { followLists, listFacts, NO_HISTORY } from "../../shared/stack/rules/import-lists.ts";
import { together } from "../../shared/stack/rules/model.ts";
import { Watching } from "../../shared/stack/rules/watch-facts.ts";
import { audio, media, UHD_HDR, video } from "../support/media.ts";
import { any, DAY, fileOf, films, read, seasons } from "./files.ts";

const NOW = Date.parse("2026-06-01");
const ago = (days) => NOW - days * DAY;

test.each([
  ["radarr.year equals 2001", 2001, 2002, "no"],
  ["radarr.path not_equals /a", "/b", "/a", "by-null"],
  ["radarr.has_file equals false", false, true, "no"],
  ["radarr.size_on_disk greater_than 50000000000", 5e10 + 1, 5e10, "no"],
  ["state.days_off_import_list less_than 30", 29, 30, "no"],
  ["radarr.added older_than 6mo", ago(183), ago(182), "by-null"],
  ["radarr.added older_than 1y", ago(366), ago(365), "by-null"],
  ["radarr.added older_than 45min", NOW - 46 * 60_000, NOW - 44 * 60_000, "by-null"],
  ["radarr.added newer_than 2w", ago(13), ago(15), "no"],
  ["radarr.added newer_than 1 week 3d", ago(9), ago(11), "no"],
  ["radarr.added is_set", ago(1), null, "no"],
  ["radarr.added is_not_set", null, ago(1), "yes"],
  ["radarr.genres includes Horror", ["Horror"], ["horror"], "no"],
  ["radarr.import_list_ids includes 3", ["3"], ["33"], "no"],
  ["radarr.tags not_includes keep", ["keeper"], ["a", "keep"], "no"],
  ["radarr.tags includes_all [4k, hdr]", ["hdr", "a", "4k"], ["4k"], "no"],
  ["radarr.tags is_empty", [], ["a"], "no"],
  ["radarr.tags is_not_empty", ["a"], [], "no"],
])("%s holds for %j and not for %j, and for null gives %s", (text, holding, failing, ofNull) => {
  const [{ condition }] = read(fileOf(films("keep", text))).rules;
  const outcomes = [holding, failing, null, undefined].map((fact) =>
    outcomeOf(condition, { [text.split(" ")[0]]: fact }, NOW),
  );
  expect(outcomes).toEqual(["yes", "no", ofNull, "unknown"]);
});

const [YES, NO] = ["radarr.has_file equals true", "radarr.has_file equals false"];
const [NULL, UNKNOWN] = ["radarr.digital_release older_than 6mo", "jellyfin.play_count equals 0"];
const PARTLY = "jellyseerr.requested_by equals ann";

function film(fields = {}) {
  const item = movieItem(
    "radarr",
    { id: 1, hasFile: true, sizeOnDisk: 9, monitored: true, tags: [], ...fields },
    new Map(),
  );
  Object.assign(item.facts, together(["ann", "bob"].map((name) => ({ "jellyseerr.requested_by": name }))));
  return item;
}

const judged = (rules, item = film(), more = {}) =>
  decide(item, { rules: read(fileOf(rules)).rules, now: NOW, deletesOnNull: false, protectsAiring: true, ...more });
const fateOf = ({ action, status, byNull }) => `${action} ${status}${byNull ? " by null" : ""}`;
const DELETE = films("delete", YES);

test.each([
  ["keep beats unmonitor and delete", [DELETE, films("unmonitor", YES), films("keep", YES)], "keep unchanged"],
  ["unmonitor beats delete", [DELETE, films("unmonitor", YES), films("keep", NO)], "unmonitor planned"],
  ["delete beats convert", [films("convert", YES), DELETE], "delete planned"],
  ["has_file is no guard against a null date", [films("delete", YES, NULL)], "delete held by null"],
  ["not_equals of a null is flagged", [films("delete", "radarr.path not_equals /a")], "delete held by null"],
  ["a year of 0 is not an early one", [films("delete", "radarr.year less_than 2010")], "none unchanged"],
  ["another branch makes a null beside the point", [films("delete", any(NULL, YES))], "delete planned"],
  ["and so does another rule", [films("delete", NULL), DELETE], "delete planned"],
  ["a null may be asked for", [films("delete", "radarr.digital_release is_not_set")], "delete planned"],
  ["a null unmonitors, with a flag", [films("unmonitor", NULL)], "unmonitor planned by null"],
  ["a null keeps", [DELETE, films("keep", NULL)], "keep unchanged"],
  ["an undecidable keep rule protects", [DELETE, films("keep", UNKNOWN)], "keep unchanged"],
  ["from unmonitoring too", [films("unmonitor", YES), films("keep", any(NO, UNKNOWN))], "keep unchanged"],
  ["a keep rule holds by its other branch", [films("keep", any(UNKNOWN, YES))], "keep unchanged"],
  ["a keep rule that is false anyway does not protect", [DELETE, films("keep", UNKNOWN, NO)], "delete planned"],
  ["a delete rule is skipped for an unknown item", [films("delete", any(UNKNOWN, YES))], "none unchanged"],
  ["an undecidable unmonitor rule holds a delete", [DELETE, films("unmonitor", UNKNOWN)], "delete held"],
  ["one of two requests is enough to keep", [DELETE, films("keep", PARTLY)], "keep unchanged"],
  ["and not enough to delete", [films("delete", PARTLY)], "none unchanged"],
  [
    "a rule for seasons leaves films alone",
    [seasons("delete", "jellyseerr.requested_by not_equals x")],
    "none unchanged",
  ],
])("%s", (_, rules, fate) => {
  expect(fateOf(judged(rules, film({ year: 0 })))).toBe(fate);
});

test("the setting lets a null delete, and it is still flagged", () => {
  expect(fateOf(judged(films("delete", NULL), film(), { deletesOnNull: true }))).toBe("delete planned by null");
});

test("a film that is unmonitored already is still not deleted", () => {
  expect(fateOf(judged([DELETE, films("unmonitor", YES)], film({ monitored: false })))).toBe("unmonitor unchanged");
});

test("a tag that has no name could be the one that keeps", () => {
  expect(judged([DELETE, films("keep", "radarr.tags includes keep")], film({ tags: [4] })).action).toBe("keep");
});

function season(statistics, { status = "continuing", monitored = true } = {}) {
  return seasonItems("sonarr", { id: 1, status, seasons: [{ seasonNumber: 1, monitored, statistics }] }, new Map())[0];
}
const AIRED = { previousAiring: "2020-01-01T00:00:00Z", episodeFileCount: 1 };
const FIRST = "sonarr.season.season_number equals 1";

test.each([
  ["has aired", season(AIRED), "planned", "planned"],
  ["has an episode to come", season({ ...AIRED, nextAiring: "2027-01-01T00:00:00Z" }), "held", "planned"],
  ["has not begun", season({}), "held", "planned"],
  ["will never begin", season({}, { status: "ended" }), "planned", "planned"],
  ["has no statistics", season(undefined), "held", "planned"],
  ["is empty and unmonitored", season({}, { monitored: false }), "unchanged", "unchanged"],
])("the delete of a season that %s", (_, item, guarded, unguarded) => {
  const statuses = [true, false].map(
    (protectsAiring) => judged(seasons("delete", FIRST), item, { protectsAiring }).status,
  );
  expect(statuses).toEqual([guarded, unguarded]);
});

function withFiles(item, ...files) {
  item.files = files.map(({ codec = "hevc", ...more }, at) => ({
    path: `/${at}`,
    facts: { "playfit.video_codec": codec },
    needsWork: true,
    lowersQuality: false,
    losses: [],
    ...more,
  }));
  Object.assign(item.facts, together(item.files.map(({ facts }) => facts)));
  return item;
}

test("of a season, only the files that match and need it are converted", () => {
  const item = withFiles(season(AIRED), {}, { codec: "h264" }, { needsWork: false }, { obstacle: "Refused." });
  const { status, files, reason } = judged(seasons("convert", "playfit.video_codec equals hevc"), item);
  expect([status, files.map(({ path }) => path), reason]).toEqual(["planned", ["/0"], "Refused."]);
});

test("a conversion that lowers quality is treated as a delete is", () => {
  const [lossy, lossless] = [true, false].map((lowersQuality) => withFiles(film(), { lowersQuality }));
  expect([lossy, lossless].map((item) => judged(films("convert", NULL), item).status)).toEqual(["held", "planned"]);
  const beside = (item) => limit([judged(DELETE), judged(films("convert", YES), item)], { maxDeletes: 1 }).refusal;
  expect([beside(lossy), beside(lossless)]).toEqual([expect.stringContaining("2 items"), undefined]);
});

test("a file plays on a device only if its container, picture and sound all do", () => {
  const devices = new Map(["shield", "chromecast_3rd_gen"].map((name) => [name, resolveTarget([name])]));
  const playsOn = (container, ...streams) =>
    fileFacts(media(container, streams), "none", devices, { primaryVideoCriteria: "resolution", passthrough: [] })[
      "playfit.plays_on"
    ];
  expect(playsOn("mp4", video(), audio())).toEqual(["shield", "chromecast_3rd_gen"]);
  expect(playsOn("mp4", video(UHD_HDR), audio())).toEqual(["shield"]);
  expect(playsOn("mp4", video(), audio("dts", 6))).not.toContain("chromecast_3rd_gen");
  expect(playsOn("avi", video(), audio())).not.toContain("chromecast_3rd_gen");
});

test.each([
  ["stays", [[1, 2, 3, 4]], [true, null]],
  [
    "leaves",
    [
      [2, 3, 4],
      [2, 3, 4],
      [2, 3, 4],
    ],
    [false, 4],
  ],
  [
    "comes back",
    [
      [2, 3, 4],
      [1, 2, 3, 4],
    ],
    [true, null],
  ],
  ["is on a list that empties", [[], [], [], []], [true, null]],
  ["is on a list that collapses", [[4], [4]], [true, null]],
  ["is on a list that stays collapsed", [[4], [4], [4]], [false, 0]],
  ["is on a list that is disabled", [undefined], [false, 0]],
])("a film that %s, seen every other day", (_, later, expected) => {
  let [history, now] = [NO_HISTORY, NOW];
  for (const members of [[1, 2, 3, 4], ...later]) {
    now += 2 * DAY;
    const lists = members ? [{ id: "7", name: "Trakt", members }] : [];
    ({ history } = followLists(history, lists, new Set([1, 2, 3, 4, 5]), { now, collapseShare: 0.5 }));
  }
  const [listed, other] = [1, 5].map(listFacts(history, now));
  expect([listed["radarr.on_import_list"], listed["state.days_off_import_list"]]).toEqual(expected);
  expect([listed, other].map((facts) => facts["state.ever_on_import_list"])).toEqual([true, false]);
});

test("two copies count as one, and a season counts as played as often as its least played episode", () => {
  const seen = (PlayCount) => ({ UserData: { Played: PlayCount > 0, PlayCount } });
  const copy = (plays) => ({ Type: "Movie", ProviderIds: { Tmdb: "5" }, ...seen(plays) });
  const episode = (IndexNumber, plays) => ({
    Type: "Episode",
    SeriesId: "s",
    ParentIndexNumber: 1,
    IndexNumber,
    ...seen(plays),
  });
  const series = { Type: "Series", Id: "s", ProviderIds: { Tvdb: "5" } };
  const watching = new Watching();
  watching.add("ann", [copy(1), copy(0), episode(1, 3), episode(2, 0), episode(2, 2), series]);
  watching.add("bob", [copy(0), copy(4), episode(1, 0), episode(2, 1), series]);
  expect([undefined, 1].map((season) => watching.factsOf({ catalogueId: 5, season, facts: {} }))).toMatchObject([
    { "jellyfin.watched_by_all": true, "jellyfin.play_count": 5 },
    { "jellyfin.watched_by_all": false, "jellyfin.watched_by": ["ann"], "jellyfin.play_count": 2 },
  ]);
});

test.each([
  ["lacks an episode", [{ IndexNumber: 1 }], "none unchanged"],
  ["has one episode twice", [{ IndexNumber: 1 }, { IndexNumber: 1 }], "none unchanged"],
  ["has both in one file", [{ IndexNumber: 1, IndexNumberEnd: 2 }], "delete planned"],
  ["has both without numbers", [{ Id: "a" }, { Id: "b" }], "delete planned"],
])("a watched season of two episodes, of which Jellyfin %s", (_, episodes, fate) => {
  const watched = { Type: "Episode", SeriesId: "s", ParentIndexNumber: 1, UserData: { Played: true } };
  const watching = new Watching();
  watching.add("ann", [
    { Type: "Series", Id: "s", ProviderIds: { Tvdb: "5" } },
    ...episodes.map((episode) => ({ ...watched, ...episode })),
  ]);
  const item = { ...season({ ...AIRED, episodeFileCount: 2 }), catalogueId: 5 };
  Object.assign(item.facts, watching.factsOf(item));
  expect(fateOf(judged(seasons("delete", "jellyfin.watched_by_all equals true"), item))).toBe(fate);
});

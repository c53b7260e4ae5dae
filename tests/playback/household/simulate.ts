import { targetFor } from "../../../shared/plan/devices/learned.ts";
import { startingSound, streamReasons } from "../../../shared/plan/devices/playback.ts";
import { containerReasons } from "../../../shared/plan/devices/support.ts";
import { plan } from "../../../shared/plan/planner/planner.ts";
import { deviceOfPlayer } from "../../../shared/plan/playback/match.ts";
import { settingsFrom } from "../../../shared/plan/settings/resolve.ts";
import { learner, playerOf } from "../learner.ts";
import { dice, filmOf, playsOfDay } from "./month.ts";
import { faultsOf, householdOf } from "./truth.ts";

const FILMS = 300;
const DAYS = 30;
const POLICY = settingsFrom({ allowQualityLoss: true });

/** Each player's devices: by the catalogue, with its lifts, and with every proposed limit accepted too. `retell` may falsify the record. */
export function simulate(seed, retell = (plays) => plays) {
  const random = dice(seed);
  const truths = householdOf(random);
  const films = Array.from({ length: FILMS }, () => filmOf(random));
  const players = truths.map(({ name, device }) => playerOf(name, device));
  const home = learner(players);
  for (let day = 0; day < DAYS; day++) {
    for (const { play, film } of retell(playsOfDay(day, truths, films, random))) home.hear(play, film);
    if (day % 10 === 9) home.learn();
  }
  const learned = () => players.map(({ player }) => home.device(`player:${player}`));
  const lifted = learned();
  for (const { id, effect } of home.lessons()) if (effect === "limit") home.decide(id, "applied");
  const before = players.map((player) => deviceOfPlayer(player, {}));
  const unseen = Array.from({ length: FILMS }, () => filmOf(random));
  return { truths, films, unseen, stages: { before, lifted, accepted: learned() } };
}

/** The library is fitted in place for each player by itself, and each film is then played once. */
export function fitted({ truths, films }, devices) {
  const figures = { plays: 0, direct: 0, pictures: 0, needlessPictures: 0, sounds: 0, needlessSounds: 0 };
  for (const [at, truth] of truths.entries()) {
    const target = [devices[at]];
    const playsSomewhere = (stream) =>
      ["mkv", "mp4"].some((container) => faultsOf(truth, stream, container).length === 0);
    for (const film of films) {
      const { action, result, streams } = plan(film, target, POLICY, { inPlace: true });
      const isWork = !["none", "refuse"].includes(action);
      const file = isWork ? result : film;
      const played = [file.streams[0], startingSound(target[0], file)];
      figures.plays++;
      if (played.every((stream) => faultsOf(truth, stream, file.container).length === 0)) figures.direct++;
      for (const [index, all, needless] of [
        [0, "pictures", "needlessPictures"],
        [1, "sounds", "needlessSounds"],
      ]) {
        if (!isWork || !streams.some((each) => each.source.index === index && each.action === "convert")) continue;
        figures[all]++;
        if (playsSomewhere(film.streams[index])) figures[needless]++;
      }
    }
  }
  return figures;
}

/** The streams, of the library and of as many other films, that learning lets through and the player does not play. */
export function liftsChecked({ truths, films, unseen, stages }, devices) {
  const found = { lifted: 0, wrong: [] };
  for (const [at, truth] of truths.entries()) {
    for (const film of [...films, ...unseen]) {
      for (const stream of film.streams) {
        const ownReasons = (device) => streamReasons(device, stream, film.container, []);
        const accepts = (device) =>
          ownReasons(device).length === 0 &&
          (stream.type === "subtitle" || containerReasons(targetFor([device], film)[0], film.container).length === 0);
        // Nor may a picture that the player cannot decode be spared its encode.
        const spares = (device) => stream.type === "video" && ownReasons(device).every(({ assumed }) => assumed);
        const isNewly = (holds) => holds(devices[at]) && !holds(stages.before[at]);
        if (!isNewly(accepts) && !isNewly(spares)) continue;
        found.lifted++;
        const faults = faultsOf(truth, stream, isNewly(accepts) ? film.container : undefined);
        if (faults.length > 0) found.wrong.push(`${truth.name}: ${stream.codec} in ${film.container}, ${faults}`);
      }
    }
  }
  return found;
}

import { resolveTarget } from "../../shared/plan/devices/target.ts";
import { History } from "../../shared/plan/playback/learning/history.ts";
import { withLessons } from "../../shared/plan/playback/learning/household.ts";
import { lessonsOf } from "../../shared/plan/playback/learning/learn.ts";
import { lessonSchema } from "../../shared/plan/playback/learning/lesson.ts";
import { pupilOf } from "../../shared/plan/playback/learning/pupil.ts";
import { deviceOfPlayer } from "../../shared/plan/playback/match.ts";
import { settingsFrom } from "../../shared/plan/settings/resolve.ts";

export const playerOf = (name, device, more = {}) => ({
  player: name,
  playerName: name,
  client: "App",
  device,
  matchedBy: "model",
  ...more,
});

/** The pure core, joined up as the agent joins it. The lessons pass through their stored form each time. */
export function learner(players, values = {}) {
  const settings = settingsFrom(values);
  const custom = settings.customDevices;
  const histories = new Map();
  let lessons = [];
  const forget = () => {
    for (const { player } of players) histories.set(player, new History());
  };
  const learn = () => {
    const taught = players.flatMap((each) =>
      lessonsOf(
        pupilOf(each, settings),
        histories.get(each.player),
        lessons.filter(({ player }) => player === each.player),
      ),
    );
    lessons = taught.map((lesson) => lessonSchema.parse(JSON.parse(JSON.stringify(lesson))));
  };
  forget();
  return {
    settings,
    forget,
    learn,
    lessons: () => lessons,
    hear: (play, film) => histories.get(play.player).add(play, film),
    decide(id, state) {
      lessons = lessons.map((lesson) => (lesson.id === id ? { ...lesson, state, isDecided: true } : lesson));
    },
    device(id) {
      const own = Object.fromEntries(players.map((each) => [`player:${each.player}`, deviceOfPlayer(each, custom)]));
      return withLessons(resolveTarget([id], { custom, players: own })[0], { players, lessons, settings });
    },
  };
}

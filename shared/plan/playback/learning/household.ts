import { uniqBy } from "es-toolkit";
import type { Device } from "../../devices/device.ts";
import type { LearnedLimit, Lift } from "../../devices/learned.ts";
import { PLAYER_PREFIX } from "../../devices/target.ts";
import type { Player } from "../player.ts";
import type { Lesson } from "./lesson.ts";
import { liftOf } from "./lifts.ts";
import { type LearningSettings, statesItself } from "./pupil.ts";

export type Household = { players: readonly Player[]; lessons: readonly Lesson[]; settings: LearningSettings };

/** The same lessons give the same text, whenever they were played, so that no settings key changes. */
const inOrder = <Item>(items: Item[]): Item[] =>
  uniqBy(items, (item) => JSON.stringify(item)).sort((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1));

/** A model takes a lift that all of its players have shown, and a limit that any has. */
export function withLessons(device: Device, { players, lessons, settings }: Household): Device {
  const isItself = ({ player }: Player): boolean => PLAYER_PREFIX + player === device.id;
  const own = players.filter((player) => isItself(player) || player.device === device.id);
  // One that is only guessed to be of the model can hold a lift back, since files are fitted to the model for its sake too.
  const teachers = own.filter((player) => isItself(player) || player.matchedBy !== "guess");
  const inForce = ({ player }: Player): Lesson[] =>
    lessons.filter(
      (lesson) => lesson.player === player && lesson.state === "applied" && (lesson.isDecided || settings.learnLimits),
    );

  const liftsIn = (lesson: Lesson): Lift[] => {
    if (lesson.effect !== "lift" || (!lesson.isDecided && statesItself(settings.customDevices, device, lesson)))
      return [];
    return lesson.cases.flatMap((each) => {
      const lift = liftOf(lesson.code, each);
      const { container, ...copied } = lift.played;
      // Other work takes a file out of a container that the device does not list, and that must not cost an encode.
      const mayMove =
        copied.type === "video" && lesson.code !== "container" && container && !device.containers.includes(container);
      return mayMove ? [lift, { code: lift.code, played: copied }] : lift;
    });
  };
  const shown = teachers.length > 0 ? own.map((player) => inOrder(inForce(player).flatMap(liftsIn))) : [];
  const lifts = shown.every((each) => each.length > 0) ? inOrder(shown) : [];
  const limits = inOrder(
    teachers
      .flatMap(inForce)
      .flatMap(({ code, from, safeBitrate }): LearnedLimit[] => (from ? [{ code, from, safeBitrate }] : [])),
  );
  if (lifts.length === 0 && limits.length === 0) return device;
  const containers = device.containers.filter(
    (each) => !limits.some(({ code, from }) => code === "container" && from.container === each),
  );
  return { ...device, containers, learned: { lifts, limits } };
}

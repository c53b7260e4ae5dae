import * as z from "zod";
import type { Device } from "../../../shared/plan/devices/device.ts";
import { withLessons } from "../../../shared/plan/playback/learning/household.ts";
import { type Lesson, lessonJson, lessonSchema } from "../../../shared/plan/playback/learning/lesson.ts";
import type { LearnedLimitJson } from "../../../shared/plan/playback/player.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import { writeDurably } from "../files/durable.ts";
import { lessonsFile } from "./home.ts";
import { readPlayers } from "./players.ts";
import { readStoredFile } from "./text-file.ts";

// What was learned is a file, not a table, so that `plan` can obey it without opening the database.

const fileSchema = z.object({ version: z.literal(1), lessons: z.array(lessonSchema) });

export const readLessons = async (): Promise<Lesson[]> =>
  (await readStoredFile(lessonsFile(), fileSchema))?.lessons ?? [];

export const writeLessons = (lessons: readonly Lesson[]): Promise<void> =>
  writeDurably(lessonsFile(), `${JSON.stringify({ version: 1, lessons })}\n`, 0o600);

export const listLessons = async (): Promise<LearnedLimitJson[]> => (await readLessons()).map(lessonJson);

/** Gives a device what playback has shown of it. */
export async function loadTeacher(settings: Settings): Promise<(device: Device) => Device> {
  const lessons = (await readLessons()).filter(({ state }) => state === "applied");
  const household = { players: lessons.length > 0 ? await readPlayers() : [], lessons, settings };
  return (device) => withLessons(device, household);
}

import { Desk, type Intake } from "./desk.ts";

// The planner and the readers load with the first file, which keeps the first screen small.
const intake =
  (forText: boolean): Intake =>
  async (files) =>
    (await import("./intake.tsx")).piecesOf(files, forText);

export const converting = new Desk(intake(false));
export const transcribing = new Desk(intake(true));

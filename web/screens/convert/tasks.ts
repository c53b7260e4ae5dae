import { TaskList } from "../../tasks/task-list.ts";

export const converting = new TaskList(async (files) => {
  // The planner and the readers load with the first file, which keeps the first screen small.
  const [{ tasksFor }, { filmTask }] = await Promise.all([import("../../tasks/from-files.tsx"), import("./film.tsx")]);
  return tasksFor(files, filmTask);
});

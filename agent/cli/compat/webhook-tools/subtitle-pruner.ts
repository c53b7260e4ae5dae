import { readFile } from "node:fs/promises";
import { dirname, extname, join } from "node:path";
import { mapValues } from "es-toolkit";
import * as z from "zod";
import { messageOf } from "../../../../shared/base/errors.ts";
import { exists } from "../../../base/files/durable.ts";
import type { Database } from "../../../base/storage/database.ts";
import type { Intake } from "../../../jobs/queue/intake.ts";
import { jsonIn } from "../../../server/http/body.ts";
import type { CommonOptions } from "../../options.ts";
import { serveAs } from "./serve-as.ts";

const VARIABLES = {
  port: "PORT",
  keepSubtitles: "ALLOWED_LANGUAGES",
  pathMap: "PATH_MAPPINGS",
  window: "PROCESS_TIME",
  logLevel: "LOG_LEVEL",
};
const USUAL_QUEUE_FILE = "/data/queue.json";

const queueSchema = z.array(z.object({ file_path: z.string(), status: z.string() }));

export async function subtitlePruner(options: CommonOptions): Promise<number> {
  const queueFile = process.env.QUEUE_FILE || USUAL_QUEUE_FILE;
  // That folder is the volume that the container already keeps.
  if (process.env.QUEUE_FILE || (await exists(queueFile)))
    process.env.PLAYFIT_HOME ||= join(dirname(queueFile), "playfit");

  const values = mapValues(VARIABLES, (variable) => process.env[variable]?.trim() || undefined);
  const time = /^([01]?\d|2[0-3]):([0-5]?\d)$/.exec(values.window ?? "");
  return serveAs(options, {
    name: "subtitle-pruner",
    variables: {
      values: { ...values, window: time ? `${time[1]}:${time[2]?.padStart(2, "0")}` : undefined },
      place: ([key]) => VARIABLES[key as keyof typeof VARIABLES],
    },
    defaults: { port: 14_000, keepSubtitles: "eng,dan" },
    accepts: (path) => extname(path).toLowerCase() === ".mkv",
    async started({ db, logger, intake }) {
      const log = logger.for("Agent");
      if (values.window && !time)
        log.warn(`PROCESS_TIME "${values.window}" is not HH:MM, so files are worked on at once`);
      await adoptQueue(db, intake, queueFile).catch((error: unknown) =>
        log.warn(`"${queueFile}" was not taken over (${messageOf(error)})`),
      );
    },
  });
}

/** Takes over the files that the old tool had yet to do, once. Its file is left as it is. */
async function adoptQueue(db: Database, intake: Intake, file: string): Promise<void> {
  if (db.meta(`adopted:${file}`) || !(await exists(file))) return;
  const entries = queueSchema.parse(jsonIn(await readFile(file)));
  for (const { file_path, status } of entries) {
    if (!["completed", "failed", "skipped"].includes(status))
      await intake.fromImport({ reported: file_path }, "webhook");
  }
  db.setMeta(`adopted:${file}`, "yes");
}

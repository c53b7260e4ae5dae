import { assertNotRefused } from "../../../shared/convert/pipeline/feasible.ts";
import { probeQuickly } from "../../../shared/convert/pipeline/probe-quickly.ts";
import type { Tools } from "../../../shared/convert/pipeline/task.ts";
import type { ChoreLine, RepackContainer } from "../../../shared/convert/tidy/report.ts";
import { mediaFromProbe } from "../../../shared/media/info/from-probe.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import { exists, inTheWay } from "../../base/files/durable.ts";
import { videosAt } from "../../base/files/walk.ts";
import type { Database } from "../../base/storage/database.ts";
import { planMedia } from "../../engine/convert/plan-file.ts";
import { modifiedOf } from "../../library/file-index.ts";
import type { Libraries } from "../../library/libraries.ts";
import { exclusionOf, type Located, locate } from "../../library/locate.ts";
import { repackConfig, repackFilter, repackLine } from "../../library/tidy/container.ts";
import { failedLine, type TidyRun } from "../../library/tidy/folders.ts";
import { BATCH_PRIORITY, type Intake } from "./intake.ts";

export type RepackQueue = { config: LiveConfig; db: Database; tools: Tools; intake: Intake; libraries: Libraries };
type Request = { to: RepackContainer; from?: string; dryRun: boolean };

/** Plans each video under a library's folder, and queues a job for each that can change its container unharmed. */
export async function queueRepacks(
  needs: RepackQueue,
  { onLine, signal }: TidyRun,
  folder: string,
  { to, from, dryRun }: Request,
): Promise<void> {
  const { config, db, intake } = needs;
  const isPicked = repackFilter(to, from);
  const isExcluded = exclusionOf(config.current.libraries);
  for await (const { path, error } of videosAt(folder, { isExcluded })) {
    if (signal?.aborted) return;
    try {
      if (error) throw error;
      if (!isPicked(path)) continue;
      const file = await locate(config.current.libraries, path);
      const line = await preview(needs, file, to);
      const job =
        line.status === "planned" && !dryRun
          ? await intake.accept({ path, kind: "repack", repack: to, priority: BATCH_PRIORITY })
          : undefined;
      onLine(job ? { ...line, status: "queued", job: job.id } : line);
    } catch (thrown) {
      onLine(failedLine(path, thrown));
    }
  }
  await db.flush();
}

/** The index's probe serves while the file is unchanged. The job probes and plans again in any case. */
async function preview(
  { tools, libraries }: RepackQueue,
  { path, library, stats }: Located,
  to: RepackContainer,
): Promise<ChoreLine> {
  const indexed = libraries.index.get(path);
  const isCurrent = indexed?.size === stats.size && indexed.modified === modifiedOf(stats);
  const known = isCurrent ? libraries.index.mediaOf(path) : undefined;
  const media = known ?? mediaFromProbe(await probeQuickly(tools, path));
  const { request, ...config } = repackConfig(library.settings, to);
  const asked = { ...request, inPlace: true };
  const { plan } = await planMedia({ ...tools, ...config }, path, media, asked, { byHeader: true });
  assertNotRefused(plan);
  const line = repackLine(path, plan, "planned");
  if (line.output && (await exists(line.output))) throw inTheWay(line.output);
  return line;
}

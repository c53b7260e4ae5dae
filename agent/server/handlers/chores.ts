import type { CHORE_ROUTES } from "../../../shared/api/chores.ts";
import type { ReplyOf } from "../../../shared/api/route.ts";
import type { Language } from "../../../shared/base/languages/language.ts";
import { sidecarLanguages } from "../../../shared/convert/tidy/choose.ts";
import type { Chore, ChoreLine } from "../../../shared/convert/tidy/report.ts";
import { queueRepacks, type RepackQueue } from "../../jobs/queue/queue-repacks.ts";
import { libraryOf, locateFolder } from "../../library/locate.ts";
import { ASYNC_IO, type TidyRun } from "../../library/tidy/folders.ts";
import { tidyParts } from "../../library/tidy/parts.ts";
import { tidySubs } from "../../library/tidy/subs.ts";
import type { Handlers } from "../http/handler.ts";

export function choreHandlers(parts: RepackQueue & { stopping: AbortSignal }): Handlers<typeof CHORE_ROUTES> {
  const { config, stopping } = parts;
  async function reportOf(
    chore: Chore,
    { path: given, dryRun }: { path: string; dryRun: boolean },
    work: (walk: TidyRun, folder: string) => Promise<void>,
  ): Promise<ReplyOf<typeof CHORE_ROUTES.tidySubs>> {
    const path = await locateFolder(config.current.libraries, given);
    const items: ChoreLine[] = [];
    await work({ disk: ASYNC_IO, signal: stopping, onLine: (line) => void items.push(line) }, path);
    stopping.throwIfAborted();
    return { chore, path, dryRun, items, total: items.length };
  }
  return {
    tidyContainer: ({ body }) => reportOf("container", body, (walk, folder) => queueRepacks(parts, walk, folder, body)),
    tidySubs({ body }) {
      // A mistyped language is refused even where there is no subtitle to hold against it.
      sidecarLanguages(body.languages, undefined);
      const wantedIn = (folder: string): Language[] =>
        sidecarLanguages(body.languages, libraryOf(config.current.libraries, folder)?.settings.keepSubtitles);
      return reportOf("subs", body, (walk, folder) => tidySubs({ ...walk, dryRun: body.dryRun, wantedIn }, folder));
    },
    tidyParts: ({ body }) => reportOf("parts", body, tidyParts),
  };
}

import { mediaServiceKey } from "../../integrations/services/media-messages.ts";
import { tellOfFolder, type VersionChange, withVersionNews } from "../../integrations/versions/version-news.ts";
import type { KeeperNeeds } from "./needs.ts";

const UNTOLD_KEY = "mirrors-untold";
/** A server with more messages than this to take is better asked for one scan. */
const MOST_WAITING = 50;

/** Tells the media servers where an original has come to stand for its version. A new mirror has thousands of those. */
export class LinkNews {
  private isGathering = false;

  constructor(private readonly needs: Pick<KeeperNeeds, "config" | "db" | "outbox">) {}

  async tell(mirror: string, change: VersionChange): Promise<void> {
    const { config, db, outbox } = this.needs;
    const untold = this.untold();
    const backlogs = config.current.mediaServers.map((server) => outbox.backlog(mediaServiceKey(server)).waiting);
    if (!change.before && (untold.includes(mirror) || backlogs.some((waiting) => waiting > MOST_WAITING))) {
      this.isGathering = true;
      if (!untold.includes(mirror)) db.setMeta(UNTOLD_KEY, JSON.stringify([...untold, mirror]));
      return;
    }
    // The link is there already.
    await withVersionNews(outbox, config.current, change, async () => {});
  }

  /** Asks for the scans that are owed, if no link has come since the last call. */
  tellOfGathered(): void {
    const { config, db, outbox } = this.needs;
    const mirrors = this.isGathering ? [] : this.untold();
    this.isGathering = false;
    for (const mirror of mirrors) tellOfFolder(outbox, config.current, mirror);
    if (mirrors.length > 0) db.setMeta(UNTOLD_KEY, undefined);
  }

  private untold(): string[] {
    return JSON.parse(this.needs.db.meta(UNTOLD_KEY) ?? "[]");
  }
}

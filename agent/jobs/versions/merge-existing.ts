import { askToMerge } from "../../integrations/versions/version-news.ts";
import type { Keeping } from "./needs.ts";
import { subjectsOf } from "./subject.ts";

/** A version is merged as it is made. This catches up on those from before `merge` was set, or before a server was added. */
export function mergeExisting({ config, db, index, outbox }: Keeping, name: string): void {
  const isOn = subjectsOf(config.current, name).some(({ version }) => version.merge);
  const servers = isOn ? config.current.mediaServers.filter(({ kind }) => kind !== "plex") : [];
  const key = `version-merged:${name}`;
  const asked: string[] = JSON.parse(db.meta(key) ?? "[]");
  const behind = servers.filter((server) => !asked.includes(server.name));
  db.transaction(() => {
    for (const { state, path, original } of behind.length > 0 ? index.ofVersion(name) : [])
      if (state === "made" && path) for (const server of behind) askToMerge(outbox, server, path, original);
    db.setMeta(key, servers.length > 0 ? JSON.stringify(servers.map((server) => server.name)) : undefined);
  });
}

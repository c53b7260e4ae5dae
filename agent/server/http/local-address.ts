import { isIPv6 } from "node:net";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import { exists } from "../../base/files/durable.ts";
import { Database, databasePath } from "../../base/storage/database.ts";
import { isEveryAddress } from "./address.ts";

// Another process of the same home finds the agent here, whichever flags it was started with, and past any proxy.

const KEY = "local-address";

export function noteLocalAddress(db: Database, { host = "" }: Settings, port: number): void {
  db.setMeta(KEY, `http://${isEveryAddress(host) ? "127.0.0.1" : isIPv6(host) ? `[${host}]` : host}:${port}`);
}

export async function localAddress(): Promise<string | undefined> {
  if (!(await exists(databasePath()))) return undefined;
  const db = await Database.open();
  try {
    return db.meta(KEY);
  } finally {
    db.close();
  }
}

export const noAgent = (cause?: unknown): PlayfitError =>
  new PlayfitError("service-unreachable", 'No agent of this home answers; start it with "playfit serve".', { cause });

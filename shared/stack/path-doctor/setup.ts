import type { Mapping } from "./schemas.ts";

/** A download client as an Arr's settings have it. */
export type ClientEntry = { name: string; implementation: string; host: string; port?: number; category: string };

/** A finished download that waits in the queue. `path` has been through the Arr's mappings. */
export type WaitingImport = { client?: string; path?: string; messages: string[] };

/** What one Arr says of its paths. */
export type PathSetup = {
  instance: string;
  /** What messages call it. */
  label: string;
  isWindows: boolean;
  clients: ClientEntry[];
  mappings: Mapping[];
  roots: { path: string; accessible: boolean }[];
  health: string[];
  waiting: WaitingImport[];
};

export type DiskEntry = { path: string; isFolder: boolean };

/** Lists a folder as an Arr sees it; "" is the top. One that is missing or closed to it lists as empty. */
export type Disk = (folder: string) => Promise<DiskEntry[]>;

import { type DBSchema, type IDBPDatabase, openDB } from "idb";
import type { Corrections } from "../../shared/media/ocr/corrections.ts";
import type { Review } from "../../shared/media/ocr/review.ts";

/** What is listed of a track that was read. It is small, and is written again on each correction. */
export type TranscriptRecord = {
  id: string;
  /** Tells the file and the track. */
  source: string;
  name: string;
  track: string;
  language: string;
  cues: number;
  doubtful: number;
  changedAt: number;
  corrections: Corrections;
};

interface Stores extends DBSchema {
  /** The name is what earlier versions stored them under. */
  works: { key: string; value: TranscriptRecord };
  /** By transcript. */
  readings: { key: string; value: Review };
  /** Corrections to an agent's job that have yet to be sent. */
  drafts: { key: string; value: Corrections };
}

const VERSION = 1;

let opening: Promise<IDBPDatabase<Stores>> | undefined;

export function storage(): Promise<IDBPDatabase<Stores>> {
  const forget = (): void => {
    opening = undefined;
  };
  opening ??= (async () =>
    openDB<Stores>("playfit", VERSION, {
      upgrade(database) {
        database.createObjectStore("works", { keyPath: "id" });
        database.createObjectStore("readings");
        database.createObjectStore("drafts");
      },
      // A newer version in another tab waits for this one to let go.
      blocking: () => opening?.then((database) => database.close()).then(forget),
      terminated: forget,
    }))();
  opening.catch(forget);
  return opening;
}

export const succeeds = (work: Promise<unknown>): Promise<boolean> =>
  work.then(
    () => true,
    () => false,
  );

export const NOT_STORED =
  "The browser's storage is full or switched off, so this work lasts only while the tab is open. Download it before you leave, or free some space.";

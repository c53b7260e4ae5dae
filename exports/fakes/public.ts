// The part of the fakes that `playfit/testing` promises. Their other controls serve playfit's own tests, and may change.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { OpenRow } from "./arr/rows.ts";
import type { FakeOptions } from "./arr/state.ts";
import type { ArrApp } from "./arr/tables.ts";
import { startArr } from "./arr.ts";
import { startProwlarr } from "./prowlarr.ts";
import type { QueryParams } from "./server.ts";

export type { FakeOptions };

type LoggedRequest = { method: string; path: string; query: QueryParams; body?: unknown };
type FakeTitle = OpenRow & { title: string; dir: string; path: string };

export type FakeProwlarr = {
  url: string;
  apiKey: string;
  reads(): LoggedRequest[];
  writes(): LoggedRequest[];
  /** Requests for which it has no route, and the like. */
  violations: string[];
  /** Push to it to give the app a warning. */
  health: { source: string; type: string; message: string }[];
  /** Resets every connection, until `up`. */
  down(): void;
  up(): void;
  failNext(count: number, status: number, path?: string | RegExp): void;
  close(): Promise<void>;
};

export type FakeArr = FakeProwlarr & {
  addTitle(fields?: { title?: string; year?: number; monitored?: boolean; tags?: string[] }): FakeTitle;
  /** Records a file that is already in the title's `dir`, and gives the webhook that the Arr sends for it. */
  importFile(title: FakeTitle, relativePath: string, known?: Record<string, unknown>): Promise<{ webhook: object }>;
  addQueueItem(fields?: Record<string, unknown>): OpenRow;
  queue: OpenRow[];
  /** Runs a request such as "POST tag" without HTTP. */
  call(line: string, body?: object): unknown;
};

async function fakeArr(app: ArrApp, options: FakeOptions): Promise<FakeArr> {
  const root = options.root ?? mkdtempSync(join(tmpdir(), "playfit-fake-"));
  const fake = await startArr(app, { ...options, root });
  return {
    ...fake,
    async close() {
      await fake.close();
      if (!options.root) rmSync(root, { recursive: true, force: true });
    },
  };
}

export const fakeSonarr = (options: FakeOptions = {}): Promise<FakeArr> => fakeArr("sonarr", options);
export const fakeRadarr = (options: FakeOptions = {}): Promise<FakeArr> => fakeArr("radarr", options);
export const fakeProwlarr = (
  options: Pick<FakeOptions, "version" | "apiKey" | "urlBase"> = {},
): Promise<FakeProwlarr> => startProwlarr(options);

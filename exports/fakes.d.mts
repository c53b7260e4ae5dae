export type FakeOptions = {
  version?: string;
  apiKey?: string;
  urlBase?: string;
  /** The folder that holds its titles. By default a temporary one, which `close` removes. */
  root?: string;
  /** That folder as the Arr names it, as in a container. */
  remoteRoot?: string;
  /** Start with the quality profiles of a fresh install. */
  defaultProfiles?: boolean;
};

type Row = { id: number; [field: string]: unknown };
type Request = { method: string; path: string; query: Record<string, string | string[]>; body?: unknown };
type Title = Row & { title: string; dir: string; path: string };

export type FakeProwlarr = {
  url: string;
  apiKey: string;
  reads(): Request[];
  writes(): Request[];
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
  addTitle(fields?: { title?: string; year?: number; monitored?: boolean; tags?: string[] }): Title;
  /** Records a file that is already in the title's `dir`, and gives the webhook that the Arr sends for it. */
  importFile(title: Title, relativePath: string, known?: Record<string, unknown>): Promise<{ webhook: object }>;
  addQueueItem(fields?: Record<string, unknown>): Row;
  queue: Row[];
  /** Runs a request such as "POST tag" without HTTP. */
  call(line: string, body?: object): unknown;
};

export function fakeSonarr(options?: FakeOptions): Promise<FakeArr>;
export function fakeRadarr(options?: FakeOptions): Promise<FakeArr>;
export function fakeProwlarr(options?: Pick<FakeOptions, "version" | "apiKey" | "urlBase">): Promise<FakeProwlarr>;

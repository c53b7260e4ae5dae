import { type RequestLimits, ServiceError } from "./request.ts";

export type ReadLimits = { limits: RequestLimits; concurrency: number };

/** An answer of another shape must not pass for an empty list, since that can leave a keep rule with nothing to keep. */
export function listFrom<Row>(service: string, rows: Row[] | null | undefined): Row[] {
  if (Array.isArray(rows)) return rows;
  throw new ServiceError(`${service} did not answer with the list that was asked for; check its address.`, 200);
}

/** A list that changes meanwhile can shift a row between two pages, so that fails too. */
export async function everyRow<Row>(
  service: string,
  pageAt: (offset: number) => Promise<{ rows?: Row[]; total?: number }>,
): Promise<Row[]> {
  const all: Row[] = [];
  let expected: number | undefined;
  do {
    const page = await pageAt(all.length);
    const rows = listFrom(service, page.total === undefined ? undefined : page.rows);
    expected ??= page.total ?? 0;
    if (page.total !== expected || (rows.length === 0 && all.length < expected)) {
      throw new ServiceError(`${service} changed its list while it was being read; try again.`);
    }
    all.push(...rows);
  } while (all.length < expected);
  return all;
}

/** After a failure no more is started. */
export async function eachAtOnce<Task>(
  { concurrency }: ReadLimits,
  tasks: readonly Task[],
  work: (task: Task) => Promise<void>,
): Promise<void> {
  const waiting = (function* () {
    yield* tasks;
  })();
  const worker = async (): Promise<void> => {
    for (const task of waiting) await work(task);
  };
  await Promise.all(Array.from({ length: concurrency }, worker));
}

import { expect, onTestFinished, test } from "vitest";
import { Database } from "../../agent/base/storage/database.ts";
import { Dispatcher } from "../../agent/jobs/queue/dispatcher.ts";
import { JobStore } from "../../agent/jobs/queue/job-store.ts";
import { Tickets } from "../../agent/jobs/queue/tickets.ts";
import { waitFor } from "../../agent/jobs/wait.ts";
import { until } from "../support/agent.ts";

// No request can be timed to land inside a job's turn, so the turn itself makes the change here.

const WAITS = {
  time: () => waitFor("window", "The window is closed", Date.now() + 3_600_000),
  cause: () => waitFor("linked", "The file is seeding", async () => false),
};
const CHANGES = {
  "the settings": (dispatcher) => dispatcher.hasten(),
  "its file": (dispatcher, job) => dispatcher.enqueue(job),
};

test.each(Object.keys(WAITS).flatMap((wait) => Object.keys(CHANGES).map((change) => [wait, change])))(
  "a job does not wait for a %s that it found before a change to %s",
  async (wait, change) => {
    const [db, stop] = [Database.inMemory(), new AbortController()];
    const jobs = new JobStore(db);
    const job = jobs.add({ path: "/films/in.mkv", origin: "api", priority: 0 });
    const needs = {
      db,
      jobs,
      stopping: stop.signal,
      config: { current: { settings: { maxJobs: 1, maxTranscodes: 1 } } },
      events: { publishSoon() {} },
      logger: { for: () => console },
      disks: { recheck: async () => false },
    };
    let turns = 0;
    const dispatcher = new Dispatcher(needs, async () => {
      if (++turns === 1) CHANGES[change](dispatcher, job);
      return WAITS[wait]();
    });
    onTestFinished(() => {
      stop.abort();
      return dispatcher.stop();
    });
    dispatcher.enqueue(job);
    await until(() => dispatcher.state().waiting.length === 1 && !dispatcher.isBusy());
    expect(turns).toBe(2);
  },
);

test("jobs that were queued in the same millisecond start in the order of the list, whichever was planned first", () => {
  const db = Database.inMemory();
  const [jobs, tickets] = [new JobStore(db), new Tickets(db)];
  const batch = ["a", "b", "c"].map((name) =>
    jobs.add({ path: `/films/${name}.mkv`, origin: "api", priority: 0, queuedAt: 1 }),
  );
  for (const job of batch.toReversed()) tickets.put({ ...job, lane: "copy" });
  const listed = jobs.page({ stage: "open", limit: 3, offset: 0 }).items.map(({ id }) => id);
  expect(batch.map(() => tickets.take("copy"))).toEqual(listed);
});

import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { Scheduler } from "../../agent/base/scheduler.ts";
import { until } from "../support/agent.ts";

function start(tasksFor) {
  const warnings = [];
  const scheduler = new Scheduler(tasksFor, { warn: (message) => warnings.push(message) });
  onTestFinished(() => scheduler.stop());
  return { scheduler, warnings };
}

test("an interval of 30 days, which is too long for one timer, is waited out", async () => {
  const runs = { monthly: 0, often: 0 };
  start(() => [
    { everyMs: 720 * 3_600_000, run: async () => runs.monthly++ },
    { everyMs: 1, run: async () => runs.often++ },
  ]);
  await until(() => runs.often > 20);
  expect(runs.monthly).toBe(1);
});

test("a task that fails is tried again before its interval is over, and is logged once", async () => {
  let runs = 0;
  const run = async () => {
    if (++runs < 3) throw new Error("The disk is asleep");
  };
  const { warnings } = start(() => [{ everyMs: 3_600_000, run }]);
  await until(() => runs === 3);
  expect(warnings).toEqual([expect.stringContaining("The disk is asleep")]);
});

test("a task runs by its cron pattern, not without one, and a stop aborts it and waits for it", async () => {
  const steps = [];
  const { scheduler } = start((signal) => [
    { cron: async () => undefined, run: async () => steps.push("unscheduled") },
    {
      cron: async () => "* * * * * *",
      async run() {
        steps.push("started");
        await once(signal, "abort");
        await new Promise(setImmediate);
        steps.push("ended");
      },
    },
  ]);
  await until(() => steps.length > 0);
  await scheduler.stop();
  expect(steps).toEqual(["started", "ended"]);
});

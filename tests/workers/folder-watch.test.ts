import { expect, onTestFinished, test, vi } from "vitest";
import { watchFolder } from "../../agent/jobs/workers/folder-watch.ts";

test("a mount that hangs is looked at once, and counts as hung after ten minutes, until it answers", async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const [answers, onGone] = [[], vi.fn()];
  const watch = watchFolder(() => new Promise((answer) => answers.push(answer)), onGone);
  const after = async (minutes) => {
    await vi.advanceTimersByTimeAsync(minutes * 60_000);
    return [watch.isHung(), answers.length, onGone.mock.calls.length];
  };
  expect(await after(9)).toEqual([false, 1, 0]);
  expect(await after(2)).toEqual([true, 1, 0]);
  answers[0](false);
  expect(await after(0)).toEqual([false, 1, 1]);
  watch.end();
});

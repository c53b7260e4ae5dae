import { range } from "es-toolkit";
import { expect, test } from "vitest";
import { isWork } from "../../shared/plan/planner/plan.ts";
import { plan } from "../../shared/plan/planner/planner.ts";
import { settingsFrom } from "../../shared/plan/settings/resolve.ts";
import { THOROUGH } from "../support/depth.ts";
import { fitted, liftsChecked, simulate } from "./household/simulate.ts";

test("a month of plays spares needless encodes, and its proposals bring more direct plays", () => {
  const household = simulate(1);
  const [before, lifted, accepted] = Object.values(household.stages).map((devices) => fitted(household, devices));
  expect(lifted.needlessPictures).toBeLessThan(before.needlessPictures * 0.7);
  expect(lifted.needlessSounds).toBeLessThan(before.needlessSounds * 0.7);
  expect(lifted.direct).toBeGreaterThanOrEqual(before.direct);
  expect(accepted.direct).toBeGreaterThan(before.direct);
});

test("no limit is lifted wrongly", () => {
  for (const seed of range(101, THOROUGH ? 121 : 106)) {
    const household = simulate(seed);
    const { lifted, wrong } = liftsChecked(household, household.stages.accepted);
    expect(lifted).toBeGreaterThan(0);
    expect({ seed, wrong }).toEqual({ seed, wrong: [] });
  }
});

test("the check finds wrong lifts where the record passes failed plays off as whole ones", () => {
  const household = simulate(1, (plays) =>
    plays.flatMap(({ play, film }) => (play.method === "direct" ? { play: { ...play, seconds: 3600 }, film } : [])),
  );
  expect(liftsChecked(household, household.stages.lifted).wrong).not.toEqual([]);
});

test("a second run does nothing for a device that has learned, nor for all of them together", () => {
  const { films, stages } = simulate(2);
  const policy = settingsFrom({ allowQualityLoss: true });
  for (const target of [...stages.accepted.map((device) => [device]), stages.accepted]) {
    for (const [at, film] of films.slice(0, 60).entries()) {
      const request = { inPlace: at % 2 === 0 };
      const { action, result } = plan(film, target, policy, request);
      expect(action).not.toBe("refuse");
      if (isWork(action)) expect(plan(result, target, policy, request).action).toBe("none");
    }
  }
});

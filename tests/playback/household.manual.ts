import { sumBy, uniq } from "es-toolkit";
import { expect, test } from "vitest";
import { fitted, liftsChecked, simulate } from "./household/simulate.ts";

const SEEDS = Number(process.env.PLAYFIT_HOUSEHOLDS ?? 100);

test("prints what a month of plays teaches in simulated households", { timeout: 3_600_000 }, () => {
  const rows = { before: [], lifted: [], accepted: [] };
  const wrong = [];
  for (let seed = 1; seed <= SEEDS; seed++) {
    const household = simulate(seed);
    for (const [stage, devices] of Object.entries(household.stages)) {
      const checked = liftsChecked(household, devices);
      wrong.push(...checked.wrong.map((text) => `${seed}, ${stage}, ${text}`));
      rows[stage].push({
        ...fitted(household, devices),
        liftedStreams: checked.lifted,
        wrongLifts: checked.wrong.length,
      });
    }
  }
  const means = Object.entries(rows).map(([stage, figures]) => {
    const mean = (key) => Number((sumBy(figures, (each) => each[key]) / SEEDS).toFixed(1));
    const all = Object.fromEntries(Object.keys(figures[0]).map((key) => [key, mean(key)]));
    return [stage, { ...all, share: `${((100 * all.direct) / all.plays).toFixed(1)}%` }];
  });
  console.table(Object.fromEntries(means));
  expect(uniq(wrong)).toEqual([]);
});

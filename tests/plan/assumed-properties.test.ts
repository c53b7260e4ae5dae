import fc from "fast-check";
import { expect, test } from "vitest";
import { resolveTarget } from "../../shared/plan/devices/target.ts";
import { videoReasons } from "../../shared/plan/devices/video-support.ts";
import { plan } from "../../shared/plan/planner/planner.ts";
import { devices, file, RUNS, settings } from "./any-film.ts";

test("in place, no picture changes on an assumption, each that is left is told, and a second run does nothing", () => {
  let doubted = 0;
  fc.assert(
    fc.property(file, devices, settings, (source, ids, chosen) => {
      const target = resolveTarget(ids);
      const policy = { ...chosen, allowQualityLoss: true };
      const first = plan(source, target, policy, { name: "Film", inPlace: true });
      fc.pre(first.action !== "refuse");
      const [{ reasons, output }] = first.streams;
      expect(reasons.filter(({ assumed }) => assumed)).toEqual([]);

      const picture = { ...output, ...output.mainShape, bitrate: undefined };
      const unmet = videoReasons(target, picture, first.result.container);
      expect(unmet.filter(({ assumed }) => !assumed)).toEqual([]);
      if (unmet.length > 0) {
        doubted++;
        expect(first.warnings.map(({ code }) => code)).toContain("may-not-play");
      }
      const takenSidecars = first.streams.flatMap((stream) => stream.sidecar?.toLowerCase() ?? []);
      expect(plan(first.result, target, policy, { name: "Film", inPlace: true, takenSidecars }).action).toBe("none");
    }),
    { ...RUNS, numRuns: RUNS.numRuns / 2 },
  );
  expect(doubted).toBeGreaterThan(0);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { isMainSound } from "../../shared/media/info/track-names.ts";
import { resolveTarget } from "../../shared/plan/devices/target.ts";
import { plan } from "../../shared/plan/planner/planner.ts";
import { device, devices, file, RUNS, settings } from "./any-film.ts";

const planned = (source, ids, policy, takenSidecars = []) =>
  plan(source, resolveTarget(ids), policy, { name: "Film", takenSidecars });

test("planning a planned result finds no work", () => {
  fc.assert(
    fc.property(file, devices, settings, (source, ids, policy) => {
      const first = planned(source, ids, policy);
      fc.pre(first.action !== "refuse");
      const second = planned(
        first.result,
        ids,
        policy,
        first.streams.flatMap((stream) => stream.sidecar?.toLowerCase() ?? []),
      );
      expect([second.action, ...second.streams.flatMap((stream) => stream.reasons)]).toEqual(["none"]);
    }),
    RUNS,
  );
});

test("the last audio track is never lost, nor the film's own sound", () => {
  fc.assert(
    fc.property(file, devices, settings, (source, ids, policy) => {
      const kept = planned(source, ids, policy)
        .streams.filter((stream) => stream.output)
        .map((stream) => stream.source);
      for (const isWanted of [
        (stream) => stream.type === "audio",
        (stream) => stream.type === "audio" && isMainSound(stream),
      ]) {
        expect(kept.some(isWanted)).toBe(source.streams.some(isWanted));
      }
    }),
    RUNS,
  );
});

test("adding a device never turns an encoded picture into a copied one", () => {
  fc.assert(
    fc.property(file, devices, device, settings, (source, ids, added, policy) => {
      fc.pre(planned(source, ids, policy).streams[0].action === "convert");
      const wider = planned(source, [...ids, added], policy);
      expect(wider.action === "refuse" || wider.streams[0].action === "convert").toBe(true);
    }),
    RUNS,
  );
});

test("every change has a reason, no picture grows, and surround stays unless it is given up", () => {
  fc.assert(
    fc.property(file, devices, settings, (source, ids, policy) => {
      const { action, streams } = planned(source, ids, policy);
      fc.pre(action !== "refuse");
      for (const { source: before, output: after, action: change, reasons } of streams) {
        if (change !== "copy") expect(reasons).not.toEqual([]);
        if (after?.type === "video") {
          const shown = (each) => each.width * each.height * Math.max(each.pixelAspect, 1 / each.pixelAspect);
          expect(after.width * after.height).toBeLessThanOrEqual(shown(before) + 1e-6);
        }
        if (before.channels > 2 && after && policy.surround === "keep") {
          expect(streams.some((other) => other.source === before && other.output.channels > 2)).toBe(true);
        }
      }
    }),
    RUNS,
  );
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { audioBitrate } from "../../shared/media/info/bitrates.ts";
import { isMainSound, programmeKey } from "../../shared/media/info/track-names.ts";
import { resolveTarget } from "../../shared/plan/devices/target.ts";
import { embedded, isWork } from "../../shared/plan/planner/plan.ts";
import { plan, replan } from "../../shared/plan/planner/planner.ts";
import { playersOf } from "../../shared/plan/planner/players.ts";
import { devices, file, RUNS, settings, usualFile } from "./any-film.ts";

const cap = fc.constantFrom(undefined, 2e5, 6e5, 2e6, 8e6, 40e6);
const job = (lean, caps = cap) =>
  fc
    .tuple(fc.oneof(file, usualFile), devices, settings, caps, lean)
    .map(([media, ids, policy, maxTotalBitrate, lean]) => ({
      media,
      target: resolveTarget(ids),
      policy: { ...policy, maxTotalBitrate },
      request: { name: "Film", lean },
    }));
const version = job(fc.constant(true));
const capped = job(
  fc.boolean(),
  cap.filter((rate) => rate),
);
const planOf = ({ media, target, policy, request }) => plan(media, target, policy, request);
const holds = (jobs, check) => fc.assert(fc.property(jobs, check), { ...RUNS, numRuns: RUNS.numRuns / 2 });

test("a lean or capped result needs no more work", () => {
  holds(fc.oneof(version, capped), (input) => {
    const { action, result, streams } = planOf(input);
    fc.pre(isWork(action));
    const takenSidecars = streams.flatMap(({ sidecar }) => sidecar?.toLowerCase() ?? []);
    const again = { ...input, media: result, request: { ...input.request, takenSidecars } };
    for (const second of [planOf(again), replan(result, input.target, input.policy, input.request)]) {
      expect([second.action, ...second.streams.flatMap(({ reasons }) => reasons)]).toEqual(["none"]);
    }
  });
});

test("a version has every sound that a new file would, and no track or sidecar that its devices cannot use", () => {
  holds(version, (input) => {
    const [lean, full] = [true, false].map((lean) => planOf({ ...input, request: { lean } }));
    fc.pre(isWork(lean.action) && isWork(full.action) && input.target.length > 0);
    const sounds = ({ streams }) => embedded(streams).filter(({ source }) => source.type === "audio");
    const programmes = (planned) => new Set(sounds(planned).map(({ source }) => programmeKey(source)));
    expect(programmes(lean)).toEqual(programmes(full));
    for (const { output } of sounds(lean)) expect(playersOf(input, output, lean.result.container)).not.toEqual([]);
    expect(lean.result.streams.filter(({ type }) => type === "video")).toHaveLength(1);
    expect(lean.streams.filter(({ sidecar, source }) => sidecar && /audio|attachment/.test(source.type))).toEqual([]);
    for (const { action, reasons } of lean.streams) if (action !== "copy") expect(reasons).not.toEqual([]);
  });
});

test("a full buffer on top of the ceiling and the sound stays under the cap, and the film keeps its sound", () => {
  holds(capped, (input) => {
    const { action, streams, source } = planOf(input);
    fc.pre(isWork(action));
    const seconds = Math.min(Math.max(source.duration ?? 10, 1), 10);
    const rates = embedded(streams).map(({ output, encoding }) => {
      if (encoding) return (encoding.maxBitrate * (seconds + encoding.bufferSeconds)) / seconds;
      if (output.type === "audio") return audioBitrate(output);
      return (output.bitrate ?? 0) * Math.min(source.duration ?? 1, 1);
    });
    expect(rates.reduce((sum, rate) => sum + rate)).toBeLessThan(input.policy.maxTotalBitrate);
    const speaks = (stream) => stream.type === "audio" && isMainSound(stream);
    expect(embedded(streams).some((stream) => speaks(stream.source))).toBe(source.streams.some(speaks));
  });
});

test("the rate that a refusal names is enough", () => {
  holds(job(fc.boolean(), fc.constant(120_000)), (input) => {
    const refusal = planOf(input).refusals.find(({ code }) => code === "total-bitrate");
    fc.pre(refusal !== undefined);
    const maxTotalBitrate = Number(/(\d+)k or more/.exec(refusal.message)[1]) * 1000;
    const [enough, uncapped] = [maxTotalBitrate, undefined].map((maxTotalBitrate) =>
      planOf({ ...input, policy: { ...input.policy, maxTotalBitrate } }),
    );
    fc.pre(uncapped.action !== "refuse" && enough.result.container !== "webm");
    expect(enough.refusals).toEqual([]);
  });
});

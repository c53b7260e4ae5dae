import fc from "fast-check";
import { expect, test } from "vitest";
import { parseLanguage } from "../../shared/base/languages/language.ts";
import { isLossless } from "../../shared/media/info/codecs.ts";
import { streamReasons } from "../../shared/plan/devices/playback.ts";
import { resolveTarget } from "../../shared/plan/devices/target.ts";
import { isWork } from "../../shared/plan/planner/plan.ts";
import { plan } from "../../shared/plan/planner/planner.ts";
import { devices, file, RUNS as MANY_RUNS, settings as uncapped, usualFile } from "./any-film.ts";

const RUNS = { ...MANY_RUNS, numRuns: MANY_RUNS.numRuns / 2 };
const films = fc.oneof(file, usualFile, usualFile);
const settings = fc
  .tuple(uncapped, fc.constantFrom(undefined, undefined, undefined, 3e6, 8e6))
  .map(([policy, maxTotalBitrate]) => ({ ...policy, maxTotalBitrate }));

// These judge a plan by its source and its result alone, and share nothing with the code that lists its losses.

const ofType = ({ streams }, type) => streams.filter((stream) => stream.type === type);
const area = ({ width, height }) => (width - (width % 2)) * (height - (height % 2));
const moments = ({ frameRate = 0, interlaced }) => frameRate * (interlaced ? 2 : 1);
const isHdr = ({ transfer, dolbyVision }) => transfer !== "sdr" || dolbyVision?.compatibility === 0;
const outputsOf = ({ streams }, source) =>
  streams.flatMap((each) => (each.source.index === source.index && each.output) || []);
const isRuledOut = ({ streams }, source) =>
  streams.some((each) => each.source.index === source.index && each.reasons.some(({ code }) => code === "language"));

/** A track that another one stands for, with as many channels. */
const isStoodFor = ({ streams }, { index, type, channels = 0 }) =>
  streams.some(({ source, reasons }) => source.index === index && reasons.some(({ code }) => code === "not-needed")) &&
  streams.some(({ output }) => output?.type === type && (output.channels ?? 0) >= channels);

/** For each kind of loss, whether this form of a stream still has what the source had. */
const KEEPS = {
  video: {
    resolution: (was, is) => area(is) >= area(was),
    "frame-rate": (was, is) => moments(is) >= moments(was) * 0.999,
    "dynamic-range": (was, is) => isHdr(is) === isHdr(was),
    "dolby-vision": (was, is) => !was.dolbyVision || is.dolbyVision !== undefined,
  },
  audio: {
    "object-audio": (was, is) => !was.objects || is.objects === was.objects,
    "lossless-audio": (was, is) => !isLossless(was) || isLossless(is),
    channels: (was, is) => is.channels >= was.channels,
  },
  subtitle: { "subtitle-styling": (was, is) => was.codec !== "ass" || is.codec === "ass" },
  attachment: {},
};

function soundsOn(device, media, { passthrough }) {
  const tracks = ofType(media, "audio").slice(0, device.firstAudioOnly ? 1 : undefined);
  return tracks.filter((track) => streamReasons(device, track, media.container, passthrough).length === 0);
}

test("with nothing allowed, each device can play after an in-place plan at least what it could before", () => {
  let rewritten = 0;
  fc.assert(
    fc.property(films, devices, settings, (source, ids, policy) => {
      const target = resolveTarget(ids);
      const planned = plan(source, target, policy, { name: "Film", inPlace: true });
      if (!isWork(planned.action)) return;
      rewritten++;
      const { result } = planned;
      const { source: was, output: is } = planned.streams[0];
      for (const kind of ["resolution", "frame-rate", "dynamic-range"])
        expect(KEEPS.video[kind](was, is), kind).toBe(true);

      for (const device of target) {
        const plays = (stream, { container }) => streamReasons(device, stream, container, []).length === 0;
        if (plays(was, source)) expect(plays(is, result)).toBe(true);
        if (device.containers.includes(source.container) && policy.container === "auto")
          expect(device.containers).toContain(result.container);
        const kind = { 5: "dv5", 7: "dv7", 8: "dv8" }[was.dolbyVision?.profile];
        const showsIt = device.video.some(({ codec, hdr }) => codec === was.codec && hdr?.includes(kind));
        if (showsIt && plays(was, source)) expect(is.dolbyVision).toEqual(was.dolbyVision);

        // A device that plays only the first track gets the one that the user's rules put there.
        if (device.firstAudioOnly && (policy.keepAudio || policy.setDefaultAudio)) continue;
        const isDirect = device.containers.includes(source.container) && plays(was, source);
        const served = { ...device, firstAudioOnly: false };
        const heard = isDirect
          ? soundsOn(device, result, policy)
          : [result, { ...result, container: source.container }].flatMap((each) => soundsOn(served, each, policy));
        for (const track of soundsOn(device, source, policy).filter((each) => !isRuledOut(planned, each))) {
          // Untagged sound may have been given the original language.
          const same = heard.filter(
            ({ language }) => !track.language || parseLanguage(language)?.code === parseLanguage(track.language).code,
          );
          for (const [kind, keeps] of Object.entries(KEEPS.audio))
            expect(
              same.some((form) => keeps(track, form)),
              `${kind} of stream ${track.index} on ${device.id}`,
            ).toBe(true);
        }
      }
    }),
    RUNS,
  );
  expect(rewritten).toBeGreaterThan(RUNS.numRuns / 10);
});

test("whatever a result and its sidecars lack was asked for or is among the losses", () => {
  const seen = new Set();
  fc.assert(
    fc.property(films, devices, settings, fc.boolean(), (source, ids, policy, lean) => {
      const planned = plan(source, resolveTarget(ids), policy, { name: "Film", lean });
      if (planned.action === "none") expect(planned.losses).toEqual([]);
      if (!isWork(planned.action)) return;
      for (const { kind } of planned.losses) seen.add(kind);
      for (const stream of source.streams.filter((each) => !isRuledOut(planned, each))) {
        const listed = planned.losses.filter((loss) => loss.stream === stream.index).map(({ kind }) => kind);
        const forms = outputsOf(planned, stream);
        if (policy.surround === "drop" && stream.channels > 2) continue;
        if (forms.length === 0 && !isStoodFor(planned, stream)) expect(listed).not.toEqual([]);
        if (planned.streams.some((each) => each.source.index === stream.index && each.encoding))
          expect(listed).toContain("picture");
        if (forms.length === 0) continue;
        for (const [kind, keeps] of Object.entries(KEEPS[stream.type]))
          if (!forms.some((form) => keeps(stream, form))) expect(listed).toContain(kind);
      }
      if (planned.result.chapters < source.chapters)
        expect(planned.losses.map(({ kind }) => kind)).toContain("metadata");
    }),
    RUNS,
  );
  expect(seen.size).toBeGreaterThan(8);
});

test("allowing the kinds that a refusal lists lets the work run", () => {
  fc.assert(
    fc.property(films, devices, settings, (source, ids, policy) => {
      const inPlace = (allowLoss) => plan(source, resolveTarget(ids), { ...policy, allowLoss }, { inPlace: true });
      const { refusals, losses } = inPlace([]);
      if (refusals.length !== 1 || refusals[0].code !== "quality-loss") return;
      expect(inPlace(losses.filter(({ needsConsent }) => needsConsent).map(({ kind }) => kind)).refusals).toEqual([]);
    }),
    { ...RUNS, numRuns: RUNS.numRuns / 4 },
  );
});

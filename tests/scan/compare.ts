import { flattenObject, isEqual, union } from "es-toolkit";
import { disk } from "../../agent/base/files/disk.ts";
import { locateFfmpeg } from "../../agent/engine/ffmpeg/locate.ts";
import { probeFile } from "../../shared/convert/pipeline/probe.ts";
import { probeQuickly } from "../../shared/convert/pipeline/probe-quickly.ts";
import { mediaFromProbe } from "../../shared/media/info/from-probe.ts";
import { everyDevice } from "../../shared/plan/devices/target.ts";
import { planJson } from "../../shared/plan/planner/plan-json.ts";
import { plan } from "../../shared/plan/planner/planner.ts";
import { settingsFrom } from "../../shared/plan/settings/resolve.ts";

const within = (slack) => (ours, theirs) => Math.abs(ours - theirs) <= slack;
const near = (share) => (ours, theirs) => Math.abs(ours - theirs) <= share * theirs;

/** The only facts that may differ from ffprobe's, and by how much. */
const ALLOWED = [
  // Versions of ffprobe differ over an encoder's delay, and over where an MP4's length is taken from.
  [/^(start|duration|streams\.\d+\.delay)$/, within(0.1)],
  // ffprobe makes fractions of them.
  [/\.(pixelAspect|mastering\..*)$/, near(1e-4)],
  [/\.bitrate$/, near(1e-4)],
  // Neither a plan nor the library's index has them.
  [/^chapterList\.\d+\.title$/, () => true],
  [/^chapterList\.\d+\.start$/, within(0.001)],
];

const NO_PROCESS = { kind: "native", run: async () => 1 };
const SETTINGS = settingsFrom({});
const factsOf = (media) => flattenObject(JSON.parse(JSON.stringify(media)));

/** Gives why the reader left the file to ffprobe, or else where its facts, or their plans for any device, differ. */
export async function besideFfprobe(path, devices = everyDevice({})) {
  const cost = { bytes: 0, reads: 0, deferred: undefined };
  const onCost = (spent) => Object.assign(cost, spent);
  const quick = await probeQuickly({ ffmpeg: NO_PROCESS, files: disk }, path, { onCost }).catch((error) => {
    if (!cost.deferred) throw error;
  });
  if (cost.deferred) return { deferred: cost.deferred };
  const full = await probeFile({ ffmpeg: await locateFfmpeg(undefined), files: disk }, path);
  const [ours, theirs] = [quick, full].map(mediaFromProbe);
  const [a, b] = [ours, theirs].map(factsOf);
  const facts = union(Object.keys(a), Object.keys(b))
    .filter((key) => !isEqual(a[key], b[key]))
    .filter((key) => !ALLOWED.some(([keys, isAllowed]) => keys.test(key) && isAllowed(a[key], b[key])))
    .map((key) => `${key}: ${a[key]}, but ffprobe says ${b[key]}`);
  const planOf = (media, device) => planJson(path, plan(media, [device], SETTINGS, { inPlace: true }));
  const plans = devices.filter((device) => !isEqual(planOf(ours, device), planOf(theirs, device)));
  return { media: ours, cost, differences: [...facts, ...plans.map(({ id }) => `the plan for ${id}`)] };
}

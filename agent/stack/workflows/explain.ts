import { PlayfitError } from "../../../shared/base/errors.ts";
import { unknownName } from "../../../shared/base/text/nearest.ts";
import { formatCount } from "../../../shared/base/text/units.ts";
import type { SyncedApp } from "../../../shared/stack/sync/model.ts";
import { namesOf, withName } from "../../../shared/stack/sync/state.ts";
import { explanationOf } from "../../../shared/stack/workflows/grade.ts";
import { appOfRelease, readReleaseName } from "../../../shared/stack/workflows/release-name.ts";
import type {
  ExplainReport,
  ExplainRequest,
  Explanation,
  InstanceFailure,
} from "../../../shared/stack/workflows/schemas.ts";
import { type Grading, gradingOfFile, gradingOfInstance } from "../../../shared/stack/workflows/standards.ts";
import { connect, type LibraryArr } from "../../integrations/arr/arr-api.ts";
import { called, connectedOf, type StackContext, soleInstance } from "../context.ts";
import { readInstance, requesterOf } from "../sync/read.ts";
import { libraryArrsOf, readEach, requestLimits } from "./arrs.ts";
import { LATEST_EVENTS } from "./history.ts";
import { candidates, EPISODE, type FoundReleases, parsedRelease, pastGrab } from "./releases.ts";

type Reading = FoundReleases & Grading & { app: SyncedApp; instance?: string };
type Readings = { readings: Reading[]; failures: InstanceFailure[]; notes: string[] };

const USUAL_LIMIT = 20;

/** Those of the app that the name suggests, or else all. */
function preferring<Each>(all: Each[], isOfApp: (each: Each) => boolean): Each[] {
  return all.some(isOfApp) ? all.filter(isOfApp) : all;
}

async function fromFile(stack: StackContext, title: string, wanted?: string): Promise<Readings> {
  const { syncFile } = stack.config.settings;
  const alone = { app: appOfRelease(readReleaseName(title)), releases: [{ title }] };
  if (!syncFile) {
    const note = "There are no custom formats to score it against; connect Sonarr or Radarr, or set a sync file.";
    return { readings: [{ ...alone, formats: [], profiles: [] }], failures: [], notes: [note] };
  }
  const { loadSyncFile } = await import("../sync/load.ts");
  const { instances } = await loadSyncFile(syncFile, { offline: true, signal: stack.signal });
  const readings = preferring(called(instances, wanted), ({ app }) => app === alone.app).map(
    ({ name, app = alone.app, desired }) => ({ ...alone, ...gradingOfFile(desired), app, instance: name }),
  );
  return { readings, failures: [], notes: [] };
}

function instancesFor(stack: StackContext, request: ExplainRequest): LibraryArr[] {
  const { title, item, movieId, episodeId, instance } = request;
  if (movieId || episodeId) return [soleInstance(stack, [movieId ? "radarr" : "sonarr"], instance)];
  const app = title ? appOfRelease(readReleaseName(title)) : item && (EPISODE.test(item) ? "sonarr" : "radarr");
  return preferring(libraryArrsOf(stack, instance), ({ kind }) => kind === app);
}

async function fromInstances(stack: StackContext, request: ExplainRequest): Promise<Readings> {
  const { title, grab, item, movieId, episodeId } = request;
  const { results, failures } = await readEach(instancesFor(stack, request), async (instance): Promise<Reading[]> => {
    const arr = connect(instance, requestLimits(stack));
    const found = await (title ? parsedRelease(arr, title) : grab ? pastGrab(arr, grab) : candidates(arr, request));
    if (!found) return [];
    const destination = { ...instance, app: instance.kind };
    const { state } = await readInstance(requesterOf(destination, stack.signal), destination);
    return [{ ...found, ...gradingOfInstance(state), app: instance.kind, instance: instance.name }];
  });
  if (results.flat().length > 0 || failures.length > 0) return { readings: results.flat(), failures, notes: [] };
  const message = grab
    ? `None of the latest ${LATEST_EVENTS} grabs is "${grab}"; give part of its name as the Arr's history shows it.`
    : `The library has no "${item ?? movieId ?? episodeId}"; name it like "Film (2020)" or "Series S01E02", or add it first.`;
  throw new PlayfitError("not-found", message);
}

function explanationsOf({ config }: StackContext, reading: Reading, request: ExplainRequest): Explanation[] {
  const { app, instance, formats, profiles, profileId, releases } = reading;
  const asked = request.profile && withName(profiles, request.profile);
  if (request.profile && !asked) return [];
  const own = asked || profiles.find(({ id }) => id !== undefined && id === profileId);
  const tried = own ? [own] : request.title && profiles.length > 0 ? profiles : [undefined];
  const criteria = { app, instance, formats, target: config.target, passthrough: config.settings.passthrough };
  return releases
    .slice(0, request.limit ?? USUAL_LIMIT)
    .flatMap((release) => tried.map((profile) => explanationOf(release, { ...criteria, profile })));
}

function candidatesSummary(found: number, releases: readonly Explanation[]): string {
  const usable = releases.filter(({ grade }) => grade === "ideal" || grade === "acceptable");
  const direct = usable.find(({ playback }) => playback.verdict === "direct");
  return [
    `${formatCount(found, "candidate")} found${found > releases.length ? `, and ${releases.length} shown` : ""}.`,
    ...(found === 0 ? [] : [usable[0] ? `The Arr would take ${usable[0].title}.` : "The Arr would take none."]),
    ...(direct && direct !== usable[0] ? [`The best that should play as it is: ${direct.title}.`] : []),
  ].join(" ");
}

/** Says how releases are graded, and whether they would play. It changes nothing. */
export async function explainRelease(stack: StackContext, request: ExplainRequest): Promise<ExplainReport> {
  const { title, item, movieId, episodeId, grab, offline, profile } = request;
  if ([title, item, movieId, episodeId, grab].filter(Boolean).length !== 1)
    throw new PlayfitError("usage", "Name one thing: a release's title, a film or an episode, or a past grab.");
  if (!title && (offline || profile))
    throw new PlayfitError("usage", "Only a release's title can be scored offline, or for another profile.");
  // The sync file describes instances beyond a tie.
  const isOffline = !stack.isTied && (offline || connectedOf(stack, ["sonarr", "radarr"]).length === 0);
  const { readings, failures, notes } =
    title && isOffline ? await fromFile(stack, title, request.instance) : await fromInstances(stack, request);
  const releases = readings.flatMap((reading) => explanationsOf(stack, reading, request));
  const profiles = namesOf(readings.flatMap((each) => each.profiles));
  if (profile && releases.length === 0 && failures.length === 0)
    throw new PlayfitError("usage", unknownName("profile", profile, profiles));

  const grades = releases.map((each) => `${each.grade}${each.profile ? ` for "${each.profile}"` : ""}`);
  const found = readings.flatMap((reading) => reading.releases).length;
  const said = title || grab ? `Graded: ${grades.join(", ")}.` : candidatesSummary(found, releases);
  if (title && grades.some((grade) => !grade.startsWith("ungraded")))
    notes.push("The Arr also weighs a release's size, language and seeders, and the file that you have.");
  return {
    devices: namesOf(stack.config.target),
    releases,
    notes,
    failures,
    ok: failures.length === 0,
    summary: [...(readings.length > 0 ? [said] : []), ...failures.map(({ error }) => error)].join(" "),
  };
}

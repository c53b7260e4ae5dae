import pLimit from "p-limit";
import { type Accessor, createMemo, createSignal, onCleanup } from "solid-js";
import { stemOf } from "../../../shared/base/paths/names.ts";
import type { PlannedRequest } from "../../../shared/convert/pipeline/feasible.ts";
import { probeFile } from "../../../shared/convert/pipeline/probe.ts";
import { mediaFromProbe } from "../../../shared/media/info/from-probe.ts";
import type { MediaInfo } from "../../../shared/media/info/media-info.ts";
import type { TrackChoice } from "../../../shared/plan/planner/plan.ts";
import { isSignedIn } from "../../base/connection/session.ts";
import type { SavableFile } from "../../base/object-url.ts";
import { createQuery, type Query } from "../../base/query.tsx";
import { BlobFiles } from "../../engines/ffmpeg/blob-files.ts";
import { wasmFfmpeg } from "../../engines/ffmpeg/wasm.ts";
import { editsOn } from "../../subtitles/transcripts.ts";
import type { FileTask } from "../../tasks/task-list.ts";
import { choices } from "./choices.ts";
import { FilmCard } from "./film-card.tsx";
import { type FilmPlans, INPUT, plannerOf } from "./plans.ts";
import type { FinishedConversion } from "./result.ts";
import { runHere } from "./run-here.ts";
import { runOnAgent } from "./run-on-agent.ts";

export type RunsOn = "here" | "agent";

export type Film = {
  file: File;
  media: Accessor<MediaInfo | undefined>;
  plans: Accessor<FilmPlans | undefined>;
  /** The one that would run. */
  planned: Accessor<PlannedRequest | undefined>;
  probe: Pick<Query<unknown>, "error" | "refresh">;
  tracks: Accessor<TrackChoice>;
  setTracks(tracks: TrackChoice): void;
  place: Accessor<RunsOn>;
  setPlace(place: RunsOn): void;
  result: Accessor<FinishedConversion | undefined>;
  /** The choices or the subtitles have changed since the result was made. */
  isOutdated: Accessor<boolean>;
  markSaved(file: SavableFile): void;
};

/** Beyond this an agent at hand is so much faster that it is the first choice. */
const SLOW_HERE = 200e6;

/** Each probe starts ffmpeg twice, so a drop of many files takes turns. */
const inTurn = pLimit(1);

export function filmTask(file: File): FileTask {
  const files = new BlobFiles();
  files.blobs.set(INPUT, file);
  const ffmpeg = wasmFfmpeg(files);
  const gone = new AbortController();
  const [tracks, setTracks] = createSignal<TrackChoice>({ drop: [], makeDefault: [] });
  const [chosenPlace, setPlace] = createSignal<RunsOn>();
  const [plans, setPlans] = createSignal<FilmPlans>();
  const [made, setMade] = createSignal<{ result: FinishedConversion; from: string; unsaved: SavableFile[] }>();
  onCleanup(() => {
    gone.abort();
    made()?.result.release();
  });

  let planner: Promise<ReturnType<typeof plannerOf>> | undefined;
  const look = async (): Promise<ReturnType<typeof plannerOf>> => {
    const probe = inTurn(() => probeFile({ ffmpeg, files, signal: gone.signal }, INPUT));
    probe.catch(() => {
      planner = undefined;
    });
    return plannerOf({ ffmpeg, files, signal: gone.signal }, mediaFromProbe(await probe));
  };
  let latest: Promise<FilmPlans>;
  const probe = createQuery(async () => {
    const wanted = choices();
    const request = { name: stemOf(file.name), alwaysWrite: true, tracks: tracks() };
    planner ??= look();
    const own = planner.then((plan) => plan(wanted, request));
    latest = own;
    const found = await own;
    if (latest === own) setPlans(found);
  });

  /** Waits for the plan of the present choices, which may change meanwhile. False if there is none. */
  const settled = async (): Promise<boolean> => {
    const own = latest;
    const found = await own.catch(() => undefined);
    return latest === own ? found !== undefined : settled();
  };

  const place = (): RunsOn => {
    if (!isSignedIn()) return "here";
    return plans()?.obstacle ? "agent" : (chosenPlace() ?? (file.size > SLOW_HERE ? "agent" : "here"));
  };
  const planned = (): PlannedRequest | undefined => (place() === "here" && plans()?.here) || plans()?.native;
  const stamp = ({ choices: { values }, native }: FilmPlans): string => {
    const pictures = native.plan.streams.filter(({ action }) => action === "ocr");
    return JSON.stringify([values, native.request.tracks, pictures.map(({ source }) => editsOn(file, source.index))]);
  };
  const isOutdated = createMemo(() => {
    const last = made();
    const now = plans();
    return last !== undefined && now !== undefined && last.from !== stamp(now);
  });
  const isPossible = (): boolean => planned()?.plan.action !== "refuse" && (place() === "agent" || !plans()?.obstacle);
  const film: Film = {
    file,
    plans,
    planned,
    probe,
    tracks,
    setTracks,
    place,
    setPlace,
    isOutdated,
    media: () => plans()?.native.plan.source,
    result: () => made()?.result,
    markSaved: (saved) =>
      setMade((last) => last && { ...last, unsaved: last.unsaved.filter((each) => each !== saved) }),
  };

  return {
    need() {
      if (probe.error() || !isPossible() || (made() && !isOutdated())) return "nothing";
      return planned()?.plan.action === "none" ? "optional" : "work";
    },
    verb: () => (planned()?.plan.action === "none" ? "Make a checked copy" : made() ? "Convert again" : "Convert"),
    isUnsaved: () => Boolean(made()?.unsaved.length),
    async work(signal, report) {
      report({ label: "Looking at the file" });
      // The card says why a file cannot be planned or converted.
      if (!(await settled())) return;
      const found = plans();
      const request = planned();
      if (!found || !request || !isPossible()) return;
      // Taken first, since the subtitles can be corrected while the film is being made.
      const from = stamp(found);
      const result = await (place() === "agent" ? runOnAgent : runHere)({
        file,
        signal,
        report,
        planned: request,
        choices: found.choices,
      });
      if (signal.aborted) return result.release();
      made()?.result.release();
      setMade({ result, from, unsaved: [result.film, ...result.sidecars].filter(({ folder }) => !folder) });
    },
    view: (listed) => <FilmCard film={film} listed={listed} />,
  };
}

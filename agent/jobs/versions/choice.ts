import { setImmediate } from "node:timers/promises";
import { isSamePath } from "../../../shared/base/paths/path-map.ts";
import type { Message } from "../../../shared/base/text/message.ts";
import { isSelective } from "../../../shared/stack/versions/choose.ts";
import { exists } from "../../base/files/durable.ts";
import { playingOn } from "../../integrations/services/notifier.ts";
import type { Candidate, TitleChooser } from "../../integrations/versions/title-choice.ts";
import { removeFiles } from "./disk-changes.ts";
import type { Keeping } from "./needs.ts";
import { isCovered, type Subject, subjectAt, subjectsOf } from "./subject.ts";
import type { Entry } from "./version-index.ts";
import { planAgain } from "./version-jobs.ts";

/** `due` are the films to make it of, the most wanted first. Without `isSettled`, the choice must soon be made again. */
type Applied = { due: string[]; isSettled: boolean };

/** Removes what the choice of titles and the budget leave out. An entry that `isInFlux` is left for the next time. */
export async function applyChoice(
  keeping: Keeping,
  chooser: TitleChooser,
  name: string,
  isInFlux: (original: string) => boolean,
): Promise<Applied> {
  const { index, places, libraries, stopping } = keeping;
  const config = keeping.config.current;
  const [subject] = subjectsOf(config, name);
  if (!subject) return { due: [], isSettled: true };
  // For these the choice alone decides whether it is made.
  const isOpen = (entry: Entry): boolean =>
    ["wanted", "left-out"].includes(entry.state) &&
    !entry.outcome &&
    !!entry.forecast &&
    isCovered(subject.version, entry);
  const rivals = index.ofVersion(name).filter((entry) => entry.path !== null || isOpen(entry));
  const listed = rivals.flatMap((entry) => {
    const row = libraries.index.get(entry.original);
    return row ? { entry, candidate: candidateOf(subject, entry, row.modified) } : [];
  });
  const candidates = listed.map(({ candidate }) => candidate);
  const choice = await chooser.choose(config, subject.version, candidates, stopping);
  places.note("choice", name, choice.status === "unknown" ? choice : undefined);
  if (choice.status === "unknown") {
    // What takes no more room than before, or was asked for, does not wait for a server.
    const isFreeLink = ({ forecast }: Entry): boolean => !forecast?.bytes && !isSelective(subject.version.choice);
    const free = listed.filter(
      ({ entry }) => entry.state === "wanted" && (entry.path || entry.isAsked || isFreeLink(entry)),
    );
    return { due: free.map(({ entry }) => entry.original), isSettled: false };
  }

  let isSettled = true;
  for (const [original, reason] of [...choice.leftOut].reverse()) {
    // Most of these touch no file, and tens of thousands in a row would keep every request waiting.
    await setImmediate();
    if (stopping.aborted || keeping.config.current !== config) return { due: [], isSettled: false };
    if (isInFlux(original) || !(await leaveOut(keeping, name, original, reason))) isSettled = false;
  }
  const wanted = new Set(choice.wanted);
  for (const { entry } of listed) {
    if (entry.state !== "left-out" || !isOpen(entry) || !wanted.has(entry.original)) continue;
    await setImmediate();
    if (stopping.aborted || keeping.config.current !== config) return { due: [], isSettled: false };
    if (!isInFlux(entry.original)) index.put({ ...entry, state: "wanted", reason: null });
  }
  const open = new Set(listed.flatMap(({ entry }) => (isOpen(entry) ? entry.original : [])));
  return { due: choice.wanted.filter((original) => open.has(original)), isSettled };
}

function candidateOf({ version }: Subject, entry: Entry, modified: number): Candidate {
  // Where nothing is made unasked, someone has asked for each one that is there.
  const isByRequest = version.autoConvert === "off" || version.autoConvert === "played";
  return {
    path: entry.original,
    modified,
    predictedBytes: entry.forecast?.bytes ?? entry.bytes,
    madeBytes: entry.path === null ? undefined : entry.bytes,
    isAsked: entry.isAsked || (isByRequest && entry.path !== null),
  };
}

/** False if its file must stay for now. */
async function leaveOut(keeping: Keeping, name: string, original: string, reason: Message): Promise<boolean> {
  const { config, index, jobs, places } = keeping;
  const [entry, subject] = [index.get(name, original), subjectAt(config.current, name, original)];
  if (!entry || !subject || (entry.state === "left-out" && !entry.path && entry.reason?.message === reason.message))
    return true;
  const { path, isAsked } = entry;
  const isEdited = entry.state === "failed" && !entry.outcome && path !== null;
  if (isEdited) return true;
  if (path) {
    if ((await places.missingDisk(subject.version)) || !(await exists(original).catch(() => false))) return false;
    // A server counts a film as watched before it has ended.
    if ((await playingOn(config.current)).some((file) => isSamePath(file, path))) return false;
  }
  const isFollowed = subject.version.autoConvert === "new" ? entry.isFollowed : undefined;
  const leftOut = { state: "left-out" as const, reason, isFollowed, urgency: undefined };
  const job = jobs.activeVersionAt(original, name);
  if (job) {
    index.put({ ...entry, ...leftOut });
    await planAgain(keeping, job);
  }
  if (path) await removeFiles(keeping, subject, entry, reason.message);
  const isKept = path !== null && (await exists(path));
  const now = index.get(name, original);
  // A request may have come meanwhile, which the next choice will weigh.
  if (now && !isKept) index.put({ ...now, ...(now.isAsked === isAsked && leftOut), path: null, bytes: 0 });
  return true;
}

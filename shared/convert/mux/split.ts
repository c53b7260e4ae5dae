import { PlayfitError } from "../../base/errors.ts";
import { formatBytes, formatCount } from "../../base/text/units.ts";
import { readUid } from "../../media/containers/segment.ts";
import type { Warning } from "../../plan/planner/plan.ts";
import { subtitleOptions } from "../ffmpeg/convert-args.ts";
import { assertSucceeded, mainComplaint } from "../ffmpeg/failures.ts";
import { dropping, execute, inputArgs, QUIET } from "../ffmpeg/runner.ts";
import { check } from "../verify/checks.ts";
import { EMPTY_CUE_BYTES, endOf, packetCounter, packetListArgs, type StreamStats } from "../verify/packet-stats.ts";
import type { StreamPair } from "../verify/streams.ts";
import { chaptersBetween, shifted } from "./chapters.ts";
import { type Cut, type CutFinder, chooseCuts, findCuts } from "./cuts.ts";
import type { MuxExtras } from "./extras.ts";
import { checkHeader, finishFile } from "./header.ts";
import { LINK_ROOM, linkTies } from "./links.ts";
import type { Split } from "./notation.ts";
import { createReaders, type MuxFile, outputArgs } from "./output-args.ts";
import { MOST_PARTS, type MuxPlan } from "./plan.ts";
import type { Muxed, MuxTask } from "./task.ts";

// A split cuts the whole, verified result. Each packet goes to the one part in whose stretch its time lies, and the
// parts are then read back in order and held against the whole.

/** The result before it is cut, without its attachments and chapters. */
export type UnsplitResult = { path: string; pairs: StreamPair[]; streamStats: StreamStats; finder: CutFinder };

type Part = Omit<MuxFile, "tracks"> & { tracks: StreamPair[]; from: number; to: number; offset: number };

/** The most that a container adds to each packet, in its block or in the index. */
const PACKET_OVERHEAD = { mkv: 20, mp4: 32 };
/** Windows takes no command of over 32,767 characters. */
const LONGEST_COMMAND = 24_000;
/** Keeps a packet that lies on a cut on the right side of it, whatever the rounding. */
const EPSILON = 0.00001;

const leadOf = (pairs: readonly StreamPair[]): StreamPair | undefined =>
  ["video", "audio"].flatMap((kind) => pairs.filter(({ output }) => output.type === kind))[0];

export const cutFinderFor = ({ result }: MuxPlan, pairs: readonly StreamPair[]): CutFinder =>
  findCuts(leadOf(pairs)?.actual.index ?? 0, PACKET_OVERHEAD[result.container]);

export async function splitWhole(
  task: MuxTask,
  split: Split,
  whole: UnsplitResult,
  { attachments }: MuxExtras,
): Promise<Muxed> {
  const { plan, files } = task;
  const attachedTo = (part: number): MuxExtras["attachments"] =>
    attachments.filter(({ firstOnly }) => part === 0 || !firstOnly);
  const header = 4096 + 1024 * whole.pairs.length + 128 * plan.chapters.length;
  const reserved = (part: number): number => attachedTo(part).reduce((sum, { size }) => sum + size + 512, header);
  const cuts = chooseCuts(whole.finder.places(), split, reserved);
  if (cuts.length >= MOST_PARTS) {
    throw new PlayfitError("refused", `The split would make over ${MOST_PARTS} parts; give a larger size or time.`);
  }
  const parts = [undefined, ...cuts].map((_, at) => partOf(task, whole, cuts, at, attachedTo(at)));
  await writeParts(task, whole.path, parts);
  await files.remove(whole.path);

  task.onProgress?.({ phase: "verify" });
  const uids: (string | undefined)[] = [];
  for (const { path } of parts) uids.push(plan.settings.link ? await files.read(path, readUid) : undefined);
  const together = packetCounter(whole.pairs.map(({ actual }) => actual));
  const sizes: number[] = [];
  for (const [at, part] of parts.entries()) {
    const ties = linkTies({
      previous: at === 0 ? plan.previousUid : uids[at - 1],
      next: at === cuts.length ? plan.nextUid : uids[at + 1],
    });
    await finishFile(task, part, { ties }, plan.settings.link ? part.end - Math.max(part.from, 0) : undefined);
    await readBack(task, part, await checkHeader(task, part, { ties }), together.onOutput);
    sizes.push(await files.read(part.path, async ({ size }) => size));
  }
  for (const [index, before] of whole.streamStats) {
    const after = together.streamStats.get(index);
    const isSame = after?.packets === before.packets && after.checksum === before.checksum;
    check([
      !isSame &&
        `the parts hold ${formatCount(after?.packets ?? 0, "packet")} of track ${index}, not its ${before.packets} once each`,
    ]);
  }
  return { outputs: parts.map(({ path }) => path), warnings: warningsOf(split, cuts, sizes) };
}

function partOf(
  { plan, workPath }: MuxTask,
  whole: UnsplitResult,
  cuts: Cut[],
  at: number,
  attachments: Part["attachments"],
): Part {
  const from = cuts[at - 1]?.time ?? -Infinity;
  const to = cuts[at]?.time ?? Infinity;
  const { link = false } = plan.settings;
  const offset = link ? 0 : -Math.max(from, 0);
  const end = Math.min(to, endOf(whole.streamStats));
  // An MP4 has no place for a picture or a sound without a packet.
  const tracks = whole.pairs.filter(({ actual }) => {
    if (plan.result.container === "mkv" || actual.type === "subtitle") return true;
    const { start = 0, lastCue = 0 } = whole.streamStats.get(actual.index) ?? {};
    return start < to - EPSILON && lastCue >= from - EPSILON;
  });
  return {
    from,
    to,
    offset,
    attachments,
    end: end + offset,
    path: workPath(`part-${at + 1}.part`),
    tracks: tracks.map((pair) => ({ ...pair, source: pair.actual, action: "copy" })),
    chapters: shifted(chaptersBetween(plan.chapters, Math.max(from, 0), end), offset),
    tieRoom: link || plan.previousUid || plan.nextUid ? LINK_ROOM : 0,
  };
}

/** Each command reads the whole once, and writes as many parts as fit on its line. */
async function writeParts(task: MuxTask, whole: string, parts: readonly Part[]): Promise<void> {
  for (let next = 0; next < parts.length; ) {
    task.onProgress?.({ phase: "convert", fraction: next / parts.length });
    const readers = createReaders();
    const reader = readers.open(inputArgs(whole));
    const outputs: string[] = [];
    for (const part of parts.slice(next)) {
      const feeds = part.tracks.map((track) => ({
        reader,
        index: track.source.index,
        options: partOptions(part, track),
      }));
      // Without `-copyinkf`, a TrueHD track would lose the packets up to its first key frame.
      outputs.push("-copyinkf", "-output_ts_offset", part.offset.toFixed(6));
      outputs.push(...(await outputArgs(task, readers, part, { feeds, tagsFrom: reader })));
      next++;
      if ([...readers.args(), ...outputs].join("   ").length > LONGEST_COMMAND) break;
    }
    const args = [...QUIET, "-y", "-copyts", ...readers.args(), ...outputs];
    assertSucceeded(await execute(task.ffmpeg, "ffmpeg", args, { signal: task.signal }));
  }
}

function partOptions({ from, to }: Part, track: StreamPair): string[] {
  const outside = [
    Number.isFinite(from) && `lt(pts*tb,${(from - EPSILON).toFixed(7)})`,
    Number.isFinite(to) && `gte(pts*tb,${(to - EPSILON).toFixed(7)})`,
    // The pause after a cue could outlast the part. The muxer writes the pauses anew.
    track.output.codec === "mov_text" && `lte(size,${EMPTY_CUE_BYTES})`,
  ];
  const codec = track.output.type === "subtitle" ? subtitleOptions(track, false) : ["-c", "copy"];
  return [...codec, ...dropping(outside.filter(Boolean).join("+") || "0")];
}

/** Passes a part's packets on under the numbers that their tracks have in the whole, and checks where its clock starts. */
async function readBack(
  task: MuxTask,
  part: Part,
  pairs: StreamPair[],
  onOutput: (line: string) => void,
): Promise<void> {
  const streams = pairs.map(({ actual }) => actual);
  const lead = leadOf(pairs)?.actual.index ?? 0;
  let opensOnKeyFrame: boolean | undefined;
  const own = packetCounter(streams, ({ stream, key }) => {
    if (stream === lead) opensOnKeyFrame ??= key;
  });
  const renumbered = (line: string): string =>
    line.replace(/(?<=^|^#tb )\d+/, (at) => `${pairs[Number(at)]?.source.index}`);
  const toBoth = (line: string): void => {
    own.onOutput(line);
    onOutput(renumbered(line));
  };
  const args = [...QUIET, "-copyts", ...inputArgs(part.path), ...packetListArgs(streams)];
  const outcome = await execute(task.ffmpeg, "ffmpeg", args, { signal: task.signal, onOutput: toBoth });
  const drift = (own.streamStats.get(lead)?.start ?? 0) - part.from - part.offset;
  check([
    !outcome.ok && `a part cannot be read to its end: ${mainComplaint(outcome)}`,
    !opensOnKeyFrame && "a part does not start with a key frame",
    part.from > 0 && Math.abs(drift) > 0.1 && `a part starts ${drift.toFixed(2)} s off its time`,
  ]);
}

function warningsOf(split: Split, cuts: readonly Cut[], sizes: readonly number[]): Warning[] {
  const large = split.by === "size" ? sizes.filter((size) => size > split.bytes) : [];
  const unclean = cuts.filter(({ isClean }) => !isClean);
  return [
    large.length > 0 &&
      `A part starts only at a key frame, so ${large.length} of them came out too large, at up to ${formatBytes(Math.max(...large))}`,
    unclean.length > 0 &&
      `The first frames after ${formatCount(unclean.length, "cut")} need the part before, so a player skips them when it plays a part alone`,
  ].flatMap((message) => (message ? [{ code: "split-inexact" as const, message }] : []));
}

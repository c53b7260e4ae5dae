import { type Bytes, bigEndianBytes } from "../../../base/bytes/build.ts";
import { fromHex, toHex } from "../../../base/bytes/hex.ts";
import { foldText } from "../../../base/text/checksum.ts";
import { numberOf, partWith, textOf, withChildren } from "../ebml-writer.ts";
import type { TrackChanges } from "../header-changes.ts";
import { ID } from "../matroska.ts";
import { UnusualFile } from "../unusual.ts";
import type { Input, InputTrack } from "./input.ts";
import type { AddedMatroska, RemuxJob } from "./job.ts";
import { Tally } from "./statistics.ts";

/** A track of the result. Tracks are numbered in order, since some players list them by number. */
export type OutputTrack = {
  input: Input;
  from: InputTrack;
  file?: AddedMatroska;
  number: number;
  /** As `uidOf` gives it. */
  uid: string;
  changes?: TrackChanges;
  /** The nanoseconds by which its blocks are later than they should be, which its codec delay takes back. */
  lead: number;
  tally: Tally;
};

const ATTACHMENT_LINK = 0x7446;
/** More than any encoder's priming. */
export const LONGEST_LEAD = 0.2e9;
const MILLISECOND = 1e6;

export function outputTracks(job: RemuxJob, main: Input, added: ReadonlyMap<AddedMatroska, Input>): OutputTrack[] {
  // A dropped track's UID is not used again, or what still names it would name the wrong track.
  const taken = new Set(["", ...main.tracks.map(({ uid }) => uid)]);
  const unclaimed = new Set(taken);
  return job.tracks.map(({ file, index, changes }, at) => {
    const input = (file && added.get(file)) ?? main;
    const from = input.tracks[index];
    if (!from) throw new UnusualFile(`The file has no track ${index}`);
    let { uid } = from;
    const keepsUid = uid !== "" && input.source === main.source && unclaimed.delete(uid);
    for (let tries = 0; !keepsUid && taken.has(uid); tries++) uid = newUid(`${at} ${tries} ${[...taken]}`);
    taken.add(uid);
    const asked = changes ?? (file ? undefined : job.changes?.tracks.get(index));
    return { input, from, file, number: at + 1, uid, changes: asked, lead: 0, tally: new Tally(from) };
  });
}

const newUid = (seed: string): string =>
  toHex(Uint8Array.from([1, 2].flatMap((half) => bigEndianBytes(foldText(`${half} ${seed}`))))).replace(/^0+/, "");

export const uidBytes = (uid: string): Uint8Array => fromHex(uid.padStart(16, "0"));

const isOpus = ({ fields }: InputTrack): boolean => textOf(partWith(fields, ID.codecId)) === "A_OPUS";

/**
 * Matroska has no times before zero, where an encoder's priming may fall. Opus states its own delay, which must stay.
 * ffmpeg 5 leaves that delay out of its blocks' times, so these may be up to as much too early, and are only moved.
 */
export function startEarly(track: OutputTrack, nanoseconds: number): void {
  const { type, fields } = track.from;
  const longest = isOpus(track.from) ? (numberOf(partWith(fields, ID.codecDelay)) ?? 0) + MILLISECOND : LONGEST_LEAD;
  if (type !== "audio" || track.tally.frames > 0 || nanoseconds > longest) {
    throw new UnusualFile("An added track starts before the film does");
  }
  track.lead = nanoseconds;
}

/** The data of a track's entry in the result, before the changes that were asked for. */
export function entryOf({ from, file, number, uid, lead }: OutputTrack): Uint8Array {
  const values = new Map<number, Bytes | undefined>();
  if (number !== from.number) values.set(ID.trackNumber, bigEndianBytes(number, number > 0xff ? 4 : 1));
  if (uid !== from.uid) values.set(ID.trackUid, uidBytes(uid));
  if (lead && !isOpus(from))
    values.set(ID.codecDelay, bigEndianBytes(lead + (numberOf(partWith(from.fields, ID.codecDelay)) ?? 0), 8));
  if (file && partWith(from.fields, ATTACHMENT_LINK)) values.set(ATTACHMENT_LINK, undefined);
  return withChildren(from.entry, values);
}

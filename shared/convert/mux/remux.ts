import type { ByteSource } from "../../base/bytes/byte-source.ts";
import { newTracksPath, remuxListed } from "../pipeline/remux.ts";
import type { MuxExtras } from "./extras.ts";
import { muxHeaderChanges } from "./header-changes.ts";
import type { MuxFile } from "./output-args.ts";
import { isCopiedWhole, untouchedIn } from "./own-writer.ts";
import { writtenTracks } from "./plan.ts";
import { type MuxTask, sourceTask } from "./task.ts";
import { type Seen, writeWhole } from "./write.ts";

/** ffmpeg first gathers the other tracks in a small file. playfit's own writer then copies the main input, and adds them. */
export async function writeByRemux(task: MuxTask, { texts }: MuxExtras, file: MuxFile): Promise<Seen> {
  const { plan, files, onProgress } = task;
  const tracks = writtenTracks(plan.tracks);
  const newTracks = tracks.filter((track) => !isCopiedWhole(plan, track));
  const main = sourceTask(task, plan.main);
  const dropsChapters = !untouchedIn(plan).chapters;
  const remux = { output: file.path, newTracks, changes: muxHeaderChanges(plan), dropsChapters };

  const write = async (added?: Seen, content?: ByteSource): Promise<Seen> => {
    const whole = { ...main, onProgress, plan: { ...main.plan, streams: plan.tracks } };
    const { streamStats, errors } = await remuxListed(whole, remux, content);
    const seen = tracks.flatMap((track) => {
      const own = streamStats.get(track.source.index);
      if (newTracks.includes(track)) return added?.seen.find((each) => each.track === track) ?? [];
      return own ? { track, original: own, delayed: own } : [];
    });
    const { log = [], places = [] } = added?.errors ?? {};
    return { seen, errors: { log: [...errors.log, ...log], places: [...errors.places, ...places] } };
  };
  if (newTracks.length === 0) return write();
  const path = newTracksPath(task);
  try {
    const small = { ...file, path, tracks: newTracks };
    const added = await writeWhole({ ...task, onProgress: undefined }, texts, small, { isForWriter: true });
    return await files.read(path, (content) => write(added, content));
  } finally {
    await files.remove(path);
  }
}

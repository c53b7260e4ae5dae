import type { Stats } from "node:fs";
import { probeQuickly } from "../../shared/convert/pipeline/probe-quickly.ts";
import type { Tools } from "../../shared/convert/pipeline/task.ts";
import { mediaFromProbe } from "../../shared/media/info/from-probe.ts";
import { withoutTexts } from "../../shared/media/info/marks-from-probe.ts";
import type { MediaInfo } from "../../shared/media/info/media-info.ts";
import type { Play } from "../../shared/plan/playback/play.ts";
import { isTestClip } from "../../shared/plan/playback/test-clips/names.ts";
import type { LiveConfig } from "../base/config/agent-config.ts";
import { statOf } from "../base/files/durable.ts";
import { type FileIndex, modifiedOf } from "../library/file-index.ts";
import { locateName } from "../library/locate.ts";

export type FileNeeds = {
  config: LiveConfig;
  tools: Tools;
  libraries: { index: FileIndex };
  versions: { index: { originalOf(path: string): { original: string; version: string } | undefined } };
};

export type PlayedFile = Pick<Play, "path" | "original" | "version"> & { media?: MediaInfo };

/** What is known of the file at the time of a past play. `at` is in ms. */
export type Then = { at: number; size?: number };

const PATIENCE_MS = 10_000;

const isAsThen = (stats: Stats, { at, size }: Then): boolean => size === stats.size && stats.mtimeMs <= at;

/** Only a library's file, a version or a test clip is read. A disk that hangs costs a play its streams, and not its record. */
export async function playedFile(needs: FileNeeds, given: string, stop: AbortSignal, then?: Then): Promise<PlayedFile> {
  const named = (path: string): PlayedFile => ({
    path,
    original: null,
    version: null,
    ...needs.versions.index.originalOf(path),
  });
  const signal = AbortSignal.any([stop, AbortSignal.timeout(PATIENCE_MS)]);

  async function look(): Promise<PlayedFile> {
    const located = await locateName(needs.config.current.libraries, given).catch(() => undefined);
    const file = named(located?.path ?? given);
    const stats = located ? located.stats : file.original || isTestClip(file) ? await statOf(given) : undefined;
    if (!stats || stats.isDirectory() || (then && !isAsThen(stats, then))) return file;
    const { index } = needs.libraries;
    const known = index.get(file.path);
    const isCurrent = known?.size === stats.size && known.modified === modifiedOf(stats);
    const probe = async (): Promise<MediaInfo> =>
      withoutTexts(mediaFromProbe(await probeQuickly({ ...needs.tools, signal }, file.path)));
    return { ...file, media: isCurrent ? index.mediaOf(file.path) : await probe().catch(() => undefined) };
  }

  const late = new Promise<never>((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
  const file = await Promise.race([look(), late]).catch(() => named(given));
  stop.throwIfAborted();
  return file;
}

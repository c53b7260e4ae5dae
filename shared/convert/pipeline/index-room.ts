import { isMp4Family } from "../../media/containers/containers.ts";
import type { Stream } from "../../media/info/media-info.ts";
import type { Plan } from "../../plan/planner/plan.ts";

/** Below this, moving the index afterwards takes no time worth saving. */
const SMALLEST_WORTHWHILE = 50e6;
const LARGEST_SHARE = 0.01;

/** The most that a sample can add to the index: its size, duration and offset, a chunk of its own, and for video more. */
function indexBytesASecond(stream: Stream): number {
  if (stream.type === "video") return 48 * (stream.frameRate ?? 60) * (stream.interlaced ? 2 : 1);
  return stream.type === "audio" ? 32 * ((stream.sampleRate ?? 48_000) / 960) : 64;
}

/**
 * Room to leave at the front of an MP4 for its index. Too little shows only at the very end, so a long encode does
 * without, as does a file with a cover, which goes in the index.
 */
export function indexRoom({ action, result }: Pick<Plan, "action" | "result">): number | undefined {
  const { container, duration, size, streams, chapters } = result;
  const risky = action === "transcode" || streams.some(({ type }) => type === "attachment");
  if (!isMp4Family(container) || risky || !duration || size < SMALLEST_WORTHWHILE) return undefined;
  const room = Math.ceil(
    streams.reduce((sum, stream) => sum + indexBytesASecond(stream) * duration, 32_768 + chapters * 512),
  );
  return room <= size * LARGEST_SHARE ? room : undefined;
}

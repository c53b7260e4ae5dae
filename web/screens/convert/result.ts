import { extensionOf, stemOf } from "../../../shared/base/paths/names.ts";
import type { Container } from "../../../shared/media/containers/containers.ts";
import type { Warning } from "../../../shared/plan/planner/plan.ts";
import type { SavableFile } from "../../base/object-url.ts";
import type { Transcript } from "../../subtitles/transcripts.ts";

/** A verified film, with the subtitle files that go beside it. */
export type FinishedConversion = {
  film: SavableFile;
  sidecars: SavableFile[];
  /** Beside those of the plan that was shown. */
  warnings: Warning[];
  /** The picture tracks that were read for it. */
  readings: Transcript[];
  release(): void;
};

/** It never is the original's own name, so that saving it cannot replace the original. */
export function resultName(original: string, container: Container): string {
  const extension = container === "other" ? extensionOf(original) : container;
  return `${stemOf(original)}${extensionOf(original) === extension ? " (playfit)" : ""}.${extension}`;
}

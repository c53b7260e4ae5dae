import type { Message } from "../../../shared/base/text/message.ts";
import type { TitleChoice } from "../../../shared/plan/settings/versions.ts";
import { type Chosen, chooseTitles } from "../../../shared/stack/versions/choose.ts";
import type { ServiceInstances } from "../../base/config/instances.ts";
import type { Database } from "../../base/storage/database.ts";

export type Candidate = {
  path: string;
  /** In ms. It stands for the date added where no service knows the film. */
  modified: number;
  /** 0 where the original plays. */
  predictedBytes: number;
  /** Of the version's file that is on disk now. */
  madeBytes?: number;
  /** Someone asked for it by name, or a play did. */
  isAsked?: boolean;
};

/** With `unknown`, nothing may be removed. */
export type Choice = ({ status: "known" } & Chosen) | ({ status: "unknown" } & Message);

export class TitleChooser {
  constructor(readonly db: Database) {}

  /** `candidates` are the films of all the version's libraries, since its budget is for them together. */
  async choose(
    _services: ServiceInstances,
    { choice }: { name: string; choice: TitleChoice },
    candidates: readonly Candidate[],
    _signal?: AbortSignal,
  ): Promise<Choice> {
    const entries = candidates.map(({ path, modified, predictedBytes, madeBytes, isAsked }) => ({
      path,
      addedAt: modified,
      bytes: predictedBytes && (madeBytes ?? predictedBytes),
      isMade: madeBytes !== undefined,
      isAsked,
    }));
    return { status: "known", ...chooseTitles(entries, choice, Date.now()) };
  }
}

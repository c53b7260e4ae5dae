import { PlayfitError } from "../../../../shared/base/errors.ts";
import { parseTrackRules } from "../../../../shared/base/languages/track-rules.ts";
import type { ImportFacts } from "../../../../shared/stack/arr/records.ts";
import { tagOfArrLanguage } from "../../../../shared/stack/arr/wanted-languages.ts";
import { type ArrApi, connect, type LibraryArr } from "../../../integrations/arr/arr-api.ts";
import { languageRulesOf, nameOfFile, profileOf, titleHolding } from "../../../integrations/arr/look-up.ts";
import { fetchJson, hasStatus, type RequestLimits } from "../../../integrations/services/request.ts";
import { EXIT, ExitError } from "./exit-codes.ts";
import type { StripOptions } from "./options.ts";

/** What the Arr knows of one file. */
export type ArrFileInfo = {
  instance: LibraryArr;
  profile?: string;
  languages?: string;
  original?: string;
  name?: string;
};

const LIMITS: RequestLimits = { timeoutSeconds: 20, retries: 2 };

/** Whether it takes the Arr's word to know which tracks stay. */
export function needsLookUp({ keepAudio, keepSubtitles, originalLanguage, skipProfiles }: StripOptions): boolean {
  if (keepAudio === undefined || keepSubtitles === undefined || skipProfiles.length > 0) return true;
  const rules = [keepAudio, keepSubtitles].flatMap(parseTrackRules);
  return !originalLanguage && rules.some(({ language }) => language === "org");
}

/** Asks the first of the instances that has the file's folder. */
export async function lookUp(
  instances: LibraryArr[],
  path: string,
  facts: ImportFacts | undefined,
  { wantsProfile, signal }: { wantsProfile: boolean; signal?: AbortSignal },
): Promise<ArrFileInfo> {
  const failures: unknown[] = [];
  const ask = async (arr: ArrApi): Promise<ArrFileInfo | undefined> => {
    await assertVersion(arr);
    const title = await titleHolding(arr, path, facts?.titleId);
    if (!title) return undefined;
    const profile = wantsProfile ? await profileOf(arr, title) : undefined;
    return {
      instance: arr.instance,
      profile: profile?.name ?? undefined,
      languages: profile && (await languageRulesOf(arr, title, profile)),
      original: tagOfArrLanguage(title.originalLanguage?.name) ?? tagOfArrLanguage(facts?.originalLanguage),
      name: await nameOfFile(arr, title, path, facts),
    };
  };
  for (const instance of instances) {
    const known = await ask(connect(instance, { ...LIMITS, signal })).catch((error) => void failures.push(error));
    if (known) return known;
  }
  const message = `The Arr has no title in whose folder "${path}" lies; check that --config names this Arr's own file.`;
  throw failures[0] ?? new PlayfitError("path-not-found", message);
}

async function assertVersion({ api, instance, label, signal }: ArrApi): Promise<void> {
  const isOld = (version?: string | null): boolean => Number.parseInt(version ?? "", 10) < 3;
  const version = await api.GET("/api/v3/system/status").then(
    ({ data }) => data?.version,
    async (error: unknown) => {
      if (!hasStatus(error, 404)) throw error;
      // Before version 3 the routes had no number.
      const service = { name: label, url: instance.url, headers: { "x-api-key": instance.apiKey } };
      const call = { path: "/api/system/status" };
      const status = await fetchJson<{ version?: string }>(service, call, { ...LIMITS, signal }).catch(() => undefined);
      if (!isOld(status?.version)) throw error;
      return status?.version;
    },
  );
  if (isOld(version)) throw new ExitError(EXIT.oldArr, `${label} is version ${version}; upgrade it to 3 or later.`);
}

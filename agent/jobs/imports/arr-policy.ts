import { parseTrackRules } from "../../../shared/base/languages/track-rules.ts";
import { key, msg } from "../../../shared/base/text/message.ts";
import type { Warning } from "../../../shared/plan/planner/plan.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import { SERVICE_NAMES } from "../../../shared/plan/settings/services.ts";
import { tagOfArrLanguage } from "../../../shared/stack/arr/wanted-languages.ts";
import { explain } from "../../base/files/explain.ts";
import type { LibraryArr } from "../../integrations/arr/arr-api.ts";
import { askArr } from "../../integrations/arr/ask.ts";
import { languageRulesOf, nameOfFile, profileOf, titleHolding } from "../../integrations/arr/look-up.ts";
import { isPassing } from "../../integrations/services/request.ts";
import type { Import } from "../job.ts";

/** `outage` says why the Arr gave no answer, where it may well give one soon. */
export type ArrPolicy = { settings: Settings; name?: string; warnings: Warning[]; outage?: string };
type Answer = { original?: string; rules?: string; name?: string };

/** The settings for one file, with what only its Arr knows. Where the Arr cannot say, the tracks in doubt stay. */
export async function policyWithArr(
  settings: Settings,
  arrs: readonly LibraryArr[],
  path: string,
  { facts }: Partial<Import> = {},
): Promise<ArrPolicy> {
  const { keepAudio, keepSubtitles, setDefaultAudio, setDefaultSubtitles } = settings;
  const usesOriginal =
    settings.tagOriginalAudio ||
    [keepAudio, keepSubtitles, setDefaultAudio, setDefaultSubtitles].some(
      (rules) => rules && parseTrackRules(rules).some(({ language }) => language === "org"),
    );
  const wantsRules = settings.languagesFromArr && (keepAudio === undefined || keepSubtitles === undefined);
  const wantsName = settings.title === "name";
  const told = tagOfArrLanguage(facts?.originalLanguage);
  const mustAsk = wantsRules || (usesOriginal && !told) || (wantsName && !facts?.name);

  const warnings: Warning[] = [];
  let outage: string | undefined;
  const ask = (instance: LibraryArr): Promise<Answer | undefined> =>
    askArr(instance, async (arr) => {
      const title = await titleHolding(arr, path, facts?.titleId);
      if (!title) return undefined;
      return {
        original: tagOfArrLanguage(title.originalLanguage?.name),
        rules: wantsRules ? await languageRulesOf(arr, title, await profileOf(arr, title)) : undefined,
        name: wantsName ? await nameOfFile(arr, title, path, facts) : undefined,
      };
    }).catch((error: unknown) => {
      if (isPassing(error)) outage = explain(error).message;
      const message = `${explain(error).message} No track is removed for want of its answer`;
      warnings.push({ code: "arr-look-up-failed", message });
      return undefined;
    });
  const answer = (await Promise.all(mustAsk ? arrs.map(ask) : [])).find(Boolean);
  if (facts && mustAsk && arrs.length > 0 && !answer && warnings.length === 0) {
    const said = msg`No ${SERVICE_NAMES[facts.kind]} that playfit knows has a title in this folder, so no track is removed on its word; add that instance, or its ${key("pathMap")}`;
    warnings.push({ code: "arr-look-up-failed", ...said });
  }
  const failed = !answer && warnings.length > 0;
  const original = told ?? answer?.original ?? (failed ? undefined : settings.originalLanguage);
  return {
    settings: {
      ...settings,
      // It is part of the stamp that track rules leave, so it is set only where it counts.
      originalLanguage: usesOriginal || answer?.rules ? original : settings.originalLanguage,
      keepAudio: keepAudio ?? answer?.rules,
      keepSubtitles: keepSubtitles ?? answer?.rules,
    },
    name: facts?.name ?? answer?.name,
    warnings: failed ? warnings : [],
    outage: failed ? outage : undefined,
  };
}

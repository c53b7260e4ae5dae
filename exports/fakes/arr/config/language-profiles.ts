import { type Routes, reply } from "../../server.ts";
import { readRoutes } from "../api.ts";
import type { LanguageProfileFields, SonarrApi } from "../rows.ts";
import type { ArrState } from "../state.ts";
import { byKnownId, crudRoutes, notEmpty, uniqueIn, validate } from "./rest.ts";

type SentProfile = SonarrApi["LanguageProfileResource"];

function accept(arr: ArrState, body: SentProfile): LanguageProfileFields {
  const { name, upgradeAllowed = false, cutoff, languages } = body;
  validate([
    notEmpty("Name", name),
    notEmpty("Cutoff", cutoff),
    [!languages?.some(({ allowed }) => allowed), "Languages", "Must have at least one allowed language"],
  ]);
  uniqueIn(arr.languageProfiles, body, "name", "LanguageProfiles.Name");
  const known = (sent?: SonarrApi["Language"]) => byKnownId(arr.languages, sent, "language");
  const items = (languages ?? []).map(({ language, allowed = false }) => ({ language: known(language), allowed }));
  return { name, upgradeAllowed, cutoff: known(cutoff), languages: items };
}

export function languageProfileRoutes(arr: ArrState): Routes {
  if (!arr.isSonarr) return {};
  if (!arr.isV3) {
    // Sonarr 4 keeps the route, with one profile that means nothing.
    const english = arr.language("English");
    const stub = { id: 1, name: "Deprecated", cutoff: english, languages: [{ language: english, allowed: true }] };
    return readRoutes("languageprofile", [stub]);
  }
  return {
    "GET /languageprofile/schema": () => ({
      upgradeAllowed: false,
      cutoff: arr.language("Unknown"),
      languages: arr.languages.map((language) => ({ language, allowed: false })),
    }),
    ...crudRoutes(arr, "languageprofile", "languageProfiles", {
      rows: arr.languageProfiles,
      accept: (body: SentProfile) => accept(arr, body),
      deleting(id) {
        if (!arr.titles.some(({ languageProfileId }) => languageProfileId === id)) return;
        throw reply(400, { message: `Language profile [${id}] is in use.` });
      },
    }),
  };
}

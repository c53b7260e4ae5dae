import { reply } from "../../server.ts";
import { readRoutes } from "../api.ts";
import { byKnownId, crudRoutes, notEmpty, uniqueIn, validate } from "./rest.ts";

function accept(arr, body) {
  const { name, upgradeAllowed = false, cutoff, languages } = body;
  validate([
    notEmpty("Name", name),
    notEmpty("Cutoff", cutoff),
    [!languages?.some(({ allowed }) => allowed), "Languages", "Must have at least one allowed language"],
  ]);
  uniqueIn(arr.languageProfiles, body, "name", "LanguageProfiles.Name");
  const known = (sent) => byKnownId(arr.languages, sent, "language");
  const items = languages.map(({ language, allowed = false }) => ({ language: known(language), allowed }));
  return { name, upgradeAllowed, cutoff: known(cutoff), languages: items };
}

export function languageProfileRoutes(arr) {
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
      accept: (body) => accept(arr, body),
      deleting(id) {
        if (!arr.titles.some(({ languageProfileId }) => languageProfileId === id)) return;
        throw reply(400, { message: `Language profile [${id}] is in use.` });
      },
    }),
  };
}

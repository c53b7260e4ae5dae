import { sumBy, uniqBy } from "es-toolkit";
import { pageOf } from "../../../shared/api/route.ts";
import { type VERSION_ROUTES, VERSION_STATES, type VersionJson } from "../../../shared/api/versions.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import type { LibraryVersion } from "../../base/config/versions.ts";
import type { Intake } from "../../jobs/queue/intake.ts";
import type { VersionKeeper } from "../../jobs/versions/keeper.ts";
import { subjectsOf } from "../../jobs/versions/subject.ts";
import type { Handlers } from "../http/handler.ts";

type Needs = { config: LiveConfig; intake: Intake; versions: VersionKeeper };

export function versionHandlers({ config, intake, versions }: Needs): Handlers<typeof VERSION_ROUTES> {
  return {
    versions({ query }) {
      const counts = versions.index.counts();
      const viewOf = ({ name, folder, place, target, settings, choice }: LibraryVersion): VersionJson => {
        const own = counts.filter(({ version }) => version === name);
        const films = VERSION_STATES.map((state) => [state, own.find((row) => row.state === state)?.films ?? 0]);
        return {
          name,
          path: folder ?? null,
          label: place.type === "beside" ? place.label : null,
          libraries: subjectsOf(config.current, name).map(({ library }) => library.root),
          devices: settings.device ?? target.map(({ id }) => id),
          maxTotalBitrate: settings.maxTotalBitrate ?? null,
          maxSize: choice.maxSize ?? null,
          bytes: sumBy(own, ({ bytes }) => bytes),
          films: Object.fromEntries(films),
          problem: versions.keeping.places.problemOf(name) ?? null,
        };
      };
      const all = config.current.libraries.flatMap((library) => library.versions);
      return pageOf(uniqBy(all, ({ name }) => name).map(viewOf), query);
    },
    versionFiles: ({ query }) => versions.index.page(query),
    makeVersions({ params: { name }, body: { paths } }) {
      versions.assertKnown(name);
      return paths ? intake.fromBatch({ paths }, name) : versions.makeAll(name);
    },
  };
}

import { uniqBy } from "es-toolkit";
import type { LIBRARY_ROUTES } from "../../../shared/api/library.ts";
import { pageOf } from "../../../shared/api/route.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { receivedBy } from "../../../shared/plan/devices/receivers.ts";
import { policyOf } from "../../../shared/plan/settings/schema.ts";
import type { Rules } from "../../../shared/plan/survey/verdict.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import { ocrSupportOf } from "../../engine/ocr/preflight.ts";
import { checkFolder } from "../../library/check-folder.ts";
import type { Libraries } from "../../library/libraries.ts";
import { isPerson } from "../auth/access.ts";
import type { Handlers } from "../http/handler.ts";

export function libraryHandlers(libraries: Libraries, config: LiveConfig): Handlers<typeof LIBRARY_ROUTES> {
  const { index } = libraries;
  return {
    library: () => libraries.summary(),
    scan() {
      libraries.scanAll();
      return libraries.summary();
    },
    files: ({ query }) => index.page(query),
    probes: ({ query }) => ({ ...index.entriesAfter(query), cursor: index.changes.cursor }),
    probeChanges({ query }) {
      const paths = index.changes.since(query.cursor);
      const items = index.entriesAt(paths ?? []);
      const present = new Set(items.map(({ path }) => path));
      return {
        known: paths !== undefined,
        items,
        removed: (paths ?? []).filter((path) => !present.has(path)),
        cursor: index.changes.cursor,
      };
    },
    libraryRules({ query }) {
      const all = config.current.libraries.map(({ root, settings, target, versions }) => {
        const devices = versions.flatMap((version) =>
          version.target.map((device) => ({
            ...device,
            passthrough: receivedBy(device, version.settings.passthrough),
          })),
        );
        const others = uniqBy(devices, ({ id }) => id);
        const rules: Rules = { target, policy: policyOf(settings), reach: ocrSupportOf(settings), others };
        return { library: root, rules: JSON.stringify(rules) };
      });
      return pageOf(all, query);
    },
    checkFolder({ body, credential }) {
      if (!isPerson(credential)) throw new PlayfitError("forbidden", "Sign in with the password to try a folder.");
      return checkFolder(body.path);
    },
  };
}

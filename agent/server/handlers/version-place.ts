import type { VERSION_PLACE_ROUTES } from "../../../shared/api/versions.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import { checkVersionPlace } from "../../library/check-version-place.ts";
import { isPerson } from "../auth/access.ts";
import type { Handlers } from "../http/handler.ts";

export function versionPlaceHandlers({ config }: { config: LiveConfig }): Handlers<typeof VERSION_PLACE_ROUTES> {
  return {
    checkVersionPlace({ body, credential }) {
      if (!isPerson(credential)) throw new PlayfitError("forbidden", "Sign in with the password to try a folder.");
      return checkVersionPlace(config.current, body);
    },
  };
}

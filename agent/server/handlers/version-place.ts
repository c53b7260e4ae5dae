import type { VERSION_PLACE_ROUTES } from "../../../shared/api/versions.ts";
import type { Handlers } from "../http/handler.ts";
import { notBuilt } from "./not-built.ts";

export function versionPlaceHandlers(_needs: object): Handlers<typeof VERSION_PLACE_ROUTES> {
  return { checkVersionPlace: notBuilt };
}

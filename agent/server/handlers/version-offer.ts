import type { VERSION_OFFER_ROUTES } from "../../../shared/api/versions.ts";
import type { Handlers } from "../http/handler.ts";
import { notBuilt } from "./not-built.ts";

export function versionOfferHandlers(_needs: object): Handlers<typeof VERSION_OFFER_ROUTES> {
  return { makeVersionInstead: notBuilt };
}

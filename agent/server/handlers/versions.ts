import type { VERSION_ROUTES } from "../../../shared/api/versions.ts";
import type { Handlers } from "../http/handler.ts";
import { notBuilt } from "./not-built.ts";

export function versionHandlers(_needs: object): Handlers<typeof VERSION_ROUTES> {
  return { versions: notBuilt, versionFiles: notBuilt, makeVersions: notBuilt };
}

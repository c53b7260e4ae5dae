import { formatRoutes } from "./formats.ts";
import { languageProfileRoutes } from "./language-profiles.ts";
import { mediaManagementRoutes } from "./media-management.ts";
import { DERIVED_IN_V3, namingRoutes } from "./naming.ts";
import { qualityProfileRoutes } from "./quality-profiles.ts";
import { releaseProfileRoutes } from "./release-profiles.ts";
import { sizeRoutes } from "./sizes.ts";
import { tagRoutes } from "./tags.ts";

const GROUPS = [
  tagRoutes,
  formatRoutes,
  qualityProfileRoutes,
  languageProfileRoutes,
  sizeRoutes,
  namingRoutes,
  mediaManagementRoutes,
  releaseProfileRoutes,
];
const ONLY_IN_V3 = ["preferred", "includePreferredWhenRenaming", ...Object.keys(DERIVED_IN_V3)];
const WITHOUT_ID = /\/(tag|customformat|(quality|language|release)profile|qualitydefinition|config\/\w+)\/?$/i;

export const configRoutes = (arr) => Object.assign({}, ...GROUPS.map((group) => group(arr)));

/** The spec is Sonarr 4's, and does not say that the id in the path of an update is optional. */
export function requestForSpec(arr, request) {
  let { path, body } = request;
  if (arr.isV3 && body && /\/(releaseprofile|config\/naming)/i.test(path)) {
    body = Object.fromEntries(Object.entries(body).filter(([name]) => !ONLY_IN_V3.includes(name)));
  }
  if (request.method === "PUT" && WITHOUT_ID.test(path)) path = path.replace(/\/?$/, "/0");
  return { ...request, path, body };
}

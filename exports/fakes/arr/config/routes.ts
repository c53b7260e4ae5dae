import type { Routes } from "../../server.ts";
import type { ArrState } from "../state.ts";
import { formatRoutes } from "./formats.ts";
import { languageProfileRoutes } from "./language-profiles.ts";
import { mediaManagementRoutes } from "./media-management.ts";
import { namingRoutes } from "./naming.ts";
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

export const configRoutes = (arr: ArrState): Routes => Object.assign({}, ...GROUPS.map((group) => group(arr)));

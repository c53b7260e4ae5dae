import { pick } from "es-toolkit";
import * as z from "zod";
import { device, policyShape } from "./policy.ts";
import { oneOf, optional, several, toggle, unset } from "./setting.ts";
import { byteSize, numberFrom, text } from "./values.ts";

/** What a version takes from its library unless it sets its own. The rest of a policy is about the library's devices. */
export const INHERITED_POLICY = [
  "keepAudio",
  "keepSubtitles",
  "reorder",
  "setDefaultAudio",
  "setDefaultSubtitles",
  "originalLanguage",
  "tagOriginalAudio",
  "title",
  "ocrLanguages",
  "subtitleFailurePolicy",
  "primaryVideoCriteria",
] as const;

export const AUTO_CONVERT = ["off", "new", "all", "played"] as const;

/** Which titles a version is for. With none of these set it is for all; with several, for a title that meets any. */
export const choiceShape = {
  tags: several(text, "tags", "titles with one of these tags in Sonarr or Radarr, or labels in the media server"),
  unwatched: toggle("titles that the viewers have not watched"),
  addedDays: optional(numberFrom(1, 36_500), "days", "titles that were added within this many days"),
  nextEpisodes: optional(numberFrom(1, 1000), "count", "this many next episodes of what the viewers are watching"),
  viewers: several(text, "names", "whose viewing counts (default: everyone's)"),
  maxSize: optional(byteSize, "size", "the most space that it may take; the most wanted titles are kept"),
};

export const versionShape = {
  path: optional(text, "dir", "a folder that mirrors the libraries; without it, versions lie beside each film"),
  label: optional(text, "label", "what follows a film's name where the version lies beside it (default: its own name)"),
  libraries: several(text, "names", "the libraries that it is for, by name or folder (default: all)"),
  autoConvert: oneOf(AUTO_CONVERT, "make it for no film unasked, for new films, for all, or for what was transcoded"),
  merge: toggle("have Jellyfin show it and its original as one title"),
  ...choiceShape,
};

export const versionSchema = z.strictObject({ ...versionShape, ...unset({ device, ...policyShape }) });

export type VersionSettings = z.output<typeof versionSchema>;
export type TitleChoice = Pick<VersionSettings, keyof typeof choiceShape>;

export const choiceOf = (version: VersionSettings): TitleChoice =>
  pick(version, Object.keys(choiceShape) as (keyof TitleChoice)[]);

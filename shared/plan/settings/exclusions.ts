import * as z from "zod";
import { splitGlobs } from "../../base/paths/glob.ts";
import { setting, toggle } from "./setting.ts";
import { text } from "./values.ts";

const globs = z.preprocess(
  (input) => [input].flat().flatMap((each) => (typeof each === "string" ? splitGlobs(each) : each)),
  z.array(text),
);

/** What folder walks and scans leave out. It has no bearing on any file's plan. */
export const exclusionShape = {
  exclude: setting(globs.default([]), {
    help: "names or paths that folder walks and scans leave out, such as *sample*,Kids/Old",
    value: "glob",
    repeatable: true,
  }),
  excludeExtras: toggle("leave out samples, trailers and extras, by the names that Plex and Jellyfin give them"),
};

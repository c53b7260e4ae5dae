const PRELOAD = `--import ${new URL("../in-place/fault.mjs", import.meta.url)}`;

/** Options for a run that is killed, or meets an error, at its `at`-th change to a folder. */
export const faultAt = (at, kind, links, more = {}) => ({
  env: { NODE_OPTIONS: PRELOAD, FAULT_AT: `${at}`, FAULT_KIND: kind, FAULT_NO_LINKS: links ? "" : "1", ...more },
});

/** `remux` is playfit's own Matroska writer, and `copy` is for a film that needed no change. */
export const MAKERS = ["ffmpeg", "remux", "header-edit", "copy"] as const;

/** Which way made a result. `fallback` says why it was ffmpeg, where the writer was to do it. */
export type Making = { madeBy?: (typeof MAKERS)[number]; fallback?: string };

const WORDS = {
  ffmpeg: "ffmpeg",
  remux: "playfit's own writer",
  "header-edit": "an edit of its header",
  copy: "a plain copy",
};

export const makingInWords = ({ madeBy = "ffmpeg", fallback }: Making): string =>
  `${WORDS[madeBy]}${fallback ? `, since playfit's own writer gave up (${fallback})` : ""}`;

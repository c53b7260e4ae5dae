import type { Play } from "../play.ts";

/** playfit's own scans leave a folder of this name out, since the clips are meant not to fit. */
export const TEST_CLIP_FOLDER = "playfit test clips";

export const isTestClip = ({ path }: Pick<Play, "path">): boolean => path.split(/[/\\]/).at(-2) === TEST_CLIP_FOLDER;

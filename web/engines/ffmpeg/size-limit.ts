/** ffmpeg.wasm holds its result in memory, and a tab has about 2 GB. */
export const LARGEST_IN_BROWSER = 1e9;

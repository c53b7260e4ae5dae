/** ffmpeg.wasm holds its result in memory, and a tab has about 2 GB. */
export const LARGEST_HERE = 1e9;

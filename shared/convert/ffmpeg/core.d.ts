// @ffmpeg/core ships no types.
declare module "@ffmpeg/core" {
  const createCore: import("./wasm-core.ts").CreateCore;
  export default createCore;
}

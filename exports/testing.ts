export { type FakeArr, type FakeOptions, type FakeProwlarr, fakeProwlarr, fakeRadarr, fakeSonarr } from "./fakes.mjs";
export { type Replay, type ReplayOptions, replay } from "./replay.ts";

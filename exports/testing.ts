export {
  type FakeArr,
  type FakeOptions,
  type FakeProwlarr,
  fakeProwlarr,
  fakeRadarr,
  fakeSonarr,
} from "./fakes/public.ts";
export { type Replay, type ReplayOptions, replay } from "./replay.ts";

import type { TEST_CLIP_ROUTES } from "../../../shared/api/players.ts";
import type { Handlers } from "../http/handler.ts";
import { notBuilt } from "./not-built.ts";

export function testClipHandlers(_needs: object): Handlers<typeof TEST_CLIP_ROUTES> {
  return { writeTestClips: notBuilt };
}

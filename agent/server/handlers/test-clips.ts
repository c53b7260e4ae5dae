import type { TEST_CLIP_ROUTES } from "../../../shared/api/players.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { msg, step } from "../../../shared/base/text/message.ts";
import type { Tools } from "../../../shared/convert/pipeline/task.ts";
import { isProfileFile } from "../../../shared/plan/devices/target.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import { loadTarget } from "../../base/config/load.ts";
import { writeTestClips } from "../../engine/test-clips/write-clips.ts";
import { askServer } from "../../integrations/media-servers/media-server.ts";
import type { Libraries } from "../../library/libraries.ts";
import type { Handlers } from "../http/handler.ts";

type Needs = { config: LiveConfig; tools: Tools; libraries: Libraries; stopping: AbortSignal };

export function testClipHandlers({ config, tools, libraries, stopping }: Needs): Handlers<typeof TEST_CLIP_ROUTES> {
  return {
    async writeTestClips({ body }) {
      const { libraries: all, mediaServers } = config.current;
      const library = all.find(({ root }) => root === (body.library ?? root));
      if (!library)
        throw new PlayfitError(
          "outside-library",
          msg`The clips need a library's folder; choose one, or ${step("add-library")}.`,
        );
      const problem = await libraries.problemOf(library);
      if (problem) throw new PlayfitError("conflict", problem);

      const { settings } = library;
      const [device, ...others] = isProfileFile(body.device)
        ? []
        : await loadTarget({ ...settings, videoCodec: "auto", device: [body.device] }, ".");
      if (!device || others.length > 0)
        throw new PlayfitError("usage", "Test clips are for one model or player at a time; choose one.");
      const report = await writeTestClips({ ...tools, signal: stopping }, library.root, {
        device,
        passthrough: settings.passthrough,
      });
      if (report.clips.length > 0)
        await Promise.all(mediaServers.map((each) => askServer(each, (server) => server.refresh(report.folder))));
      return report;
    },
  };
}

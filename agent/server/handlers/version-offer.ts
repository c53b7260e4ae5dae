import { dirname } from "node:path";
import type { VERSION_OFFER_ROUTES } from "../../../shared/api/versions.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { Tools } from "../../../shared/convert/pipeline/task.ts";
import type { Target } from "../../../shared/plan/devices/target.ts";
import { devicesToServe } from "../../../shared/plan/versions/instead.ts";
import type { Library } from "../../base/config/agent-config.ts";
import type { LibraryVersion } from "../../base/config/versions.ts";
import { makeFolderLike } from "../../base/files/workspace.ts";
import type { Database } from "../../base/storage/database.ts";
import type { JobControls } from "../../jobs/queue/controls.ts";
import type { VersionKeeper } from "../../jobs/versions/keeper.ts";
import { newVersion } from "../../jobs/versions/new-version.ts";
import { examine } from "../../library/examine.ts";
import { type Located, locate } from "../../library/locate.ts";
import { isPerson } from "../auth/access.ts";
import type { Handlers } from "../http/handler.ts";
import { changeSettings, type SettingsOwner } from "../settings.ts";

type Needs = SettingsOwner & { db: Database; tools: Tools; versions: VersionKeeper; controls: JobControls };

const versionFor = ({ versions }: Library, devices: Target): LibraryVersion | undefined =>
  versions.find(({ target }) => devices.every(({ id }) => target.some((each) => each.id === id)));

export function versionOfferHandlers(needs: Needs): Handlers<typeof VERSION_OFFER_ROUTES> {
  const { config, db, tools, versions, controls } = needs;

  async function add(
    { library, path }: Located,
    devices: Target,
    byPerson: boolean,
  ): Promise<{ name: string; folder?: string }> {
    if (!byPerson)
      throw new PlayfitError("forbidden", "No version serves those devices; sign in with the password to add one.");
    const { name, folder, table } = await newVersion(config.current, library, path, devices);
    for (const each of folder ? [dirname(folder), folder] : []) await makeFolderLike(each);
    await changeSettings(needs, (saved) => ({ versions: { ...Object(saved.versions), [name]: table } }), true);
    return { name, folder };
  }

  return {
    async makeVersionInstead({ body, credential }) {
      const file = await locate(config.current.libraries, body.path);
      const { plan, error = "It cannot be read." } = await examine(tools, file);
      if (!plan) throw new PlayfitError("conflict", error);
      if (plan.action === "none")
        throw new PlayfitError("conflict", "It plays on its devices as it is, so it needs no version.");
      const devices = devicesToServe(plan, file.library.target);
      const known = versionFor(file.library, devices);
      const { name, folder } = known ?? (await add(file, devices, isPerson(credential)));
      const job = await versions.request({ path: file.path, version: name });
      await db.flush();
      return { job: controls.view(job), version: name, isNew: !known, folder: folder ?? null };
    },
  };
}

import type { Routes } from "../../server.ts";
import type { Fields, SonarrApi } from "../rows.ts";
import type { ArrState } from "../state.ts";
import { atLeast, filled, isBlank, putRoutes, type Validation, validate } from "./rest.ts";

type SentSettings = SonarrApi["MediaManagementConfigResource"];

const FIRST_VALUES = {
  downloadPropersAndRepacks: "preferAndUpgrade",
  fileDate: "none",
  rescanAfterRefresh: "always",
  episodeTitleRequired: "always",
};

const unmonitorKey = (isSonarr: boolean) => `autoUnmonitorPreviouslyDownloaded${isSonarr ? "Episodes" : "Movies"}`;

export const unmonitorsDeleted = ({ settings, isSonarr }: ArrState): boolean =>
  Boolean(settings.mediaManagement[unmonitorKey(isSonarr)]);

export const defaultMediaManagement = ({ isSonarr, isV3, words, unmonitorDeleted }: ArrState): Fields => ({
  [unmonitorKey(isSonarr)]: unmonitorDeleted,
  recycleBin: "",
  recycleBinCleanupDays: 7,
  downloadPropersAndRepacks: "preferAndUpgrade",
  [`createEmpty${words.Title}Folders`]: false,
  deleteEmptyFolders: false,
  fileDate: "none",
  rescanAfterRefresh: "always",
  ...(isSonarr ? { episodeTitleRequired: "always" } : { autoRenameFolders: false, pathsDefaultStatic: false }),
  setPermissionsLinux: false,
  chmodFolder: "755",
  chownGroup: "",
  skipFreeSpaceCheckWhenImporting: false,
  minimumFreeSpaceWhenImporting: 100,
  copyUsingHardlinks: true,
  ...(!isV3 && { useScriptImport: false, scriptImportPath: "" }),
  importExtraFiles: false,
  extraFileExtensions: "srt",
  enableMediaInfo: true,
});

const isPath = (path?: string | null): boolean => /^(\/|\\\\|[a-z]:\\)/i.test(path ?? "");

const rulesOf = (sent: SentSettings): Validation[] => [
  atLeast("RecycleBinCleanupDays", sent.recycleBinCleanupDays ?? 0, 0),
  [
    sent.chmodFolder && !/^[0-7]?7[0-7]{2}$/.test(sent.chmodFolder),
    "ChmodFolder",
    "Must contain a valid Unix permissions octal",
  ],
  [!isBlank(sent.recycleBin) && !isPath(sent.recycleBin), "RecycleBin", "Invalid Path"],
  [sent.useScriptImport && !isPath(sent.scriptImportPath), "ScriptImportPath", "Invalid Path"],
  atLeast("MinimumFreeSpaceWhenImporting", sent.minimumFreeSpaceWhenImporting ?? 0, 100),
];

export function mediaManagementRoutes(arr: ArrState): Routes {
  const show = () => ({ ...arr.settings.mediaManagement, id: 1 });
  return {
    "GET /config/mediamanagement": show,
    "GET /config/mediamanagement/:id": show,
    ...putRoutes("config/mediamanagement", (body: SentSettings) => {
      const stored = arr.settings.mediaManagement;
      const sent = filled<SentSettings>(body, stored, FIRST_VALUES);
      validate(rulesOf(sent));
      // Text that is left out keeps its value. Switches, numbers and choices do not.
      for (const [key, value] of Object.entries(sent)) stored[key] = value ?? stored[key];
      return show();
    }),
  };
}

import { errorFields } from "../../shared/base/errors.ts";
import { loadSettings } from "../base/config/load.ts";
import { explain } from "../base/files/explain.ts";
import { print, printable, printError, printJson } from "../base/log/terminal.ts";
import type { InStep } from "../jobs/run-now.ts";
import { undoPath } from "../jobs/undo-path.ts";
import type { CommonOptions } from "./options.ts";
import { warningLines } from "./plan-view.ts";
import { shortPath } from "./report.ts";
import { configuredServices, withServices } from "./services.ts";

export async function undoCommand(paths: string[], options: CommonOptions): Promise<number> {
  // A fault in the settings must not keep a film in the trash.
  const services = await loadSettings({}, options.config ?? options.configFile).then(
    ({ settings }) => configuredServices(settings),
    () => ({ arrs: [], mediaServers: [] }),
  );
  return withServices({ services }, paths, (inStep) => undoEach(paths, inStep, options));
}

async function undoEach(paths: string[], inStep: InStep, { json }: CommonOptions): Promise<number> {
  let code = 0;
  for (const file of paths) {
    try {
      const { restored, kept, warnings } = await undoPath(file, inStep);
      if (json) printJson({ file, status: "undone", output: restored, kept, warnings, error: null });
      else print([printable(`Restored "${shortPath(restored)}".`), ...warningLines(warnings)].join("\n"));
    } catch (thrown) {
      const error = explain(thrown);
      printError(error, file);
      if (json) printJson({ file, status: "failed", output: null, ...errorFields(error), errorCode: error.code });
      code = 1;
    }
  }
  return code;
}

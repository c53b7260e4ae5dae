import { constants } from "node:fs";
import { access, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { hasCode, PlayfitError } from "../../shared/base/errors.ts";
import { type ChoreReport, REPORT_MARK, reportText } from "../../shared/convert/tidy/report.ts";
import { disk } from "../base/files/disk.ts";
import { statOf } from "../base/files/durable.ts";
import { explain } from "../base/files/explain.ts";

/** Writes the text file that `--output` names. */
export async function writeOutput(path: string, text: string, overwrite?: boolean): Promise<void> {
  await writeFile(path, text, { flag: overwrite ? "w" : "wx" }).catch((error: unknown) => {
    if (!hasCode(error, "EEXIST")) throw error;
    throw new PlayfitError("exists", `"${path}" exists; give --overwrite, or name another file.`);
  });
}

/** Throws unless the path is free or holds an earlier report. Gives whether it holds one. */
export async function checkReportFile(path: string): Promise<boolean> {
  await access(dirname(resolve(path)), constants.W_OK).catch((cause: unknown) => {
    throw new PlayfitError("usage", `--report: ${explain(cause).message}`, { cause });
  });
  const stats = await statOf(path);
  if (!stats) return false;
  const start = stats.isFile() ? await disk.read(path, (source) => source.read(0, REPORT_MARK.length)) : undefined;
  if (new TextDecoder().decode(start) === REPORT_MARK) return true;
  throw new PlayfitError(
    "usage",
    `--report: "${path}" exists and is no playfit report, so it is not overwritten; name another file.`,
  );
}

/** It looks again, since the chore may have made a file of that very name. */
export async function saveReport(path: string, report: ChoreReport): Promise<void> {
  await writeFile(path, reportText(report), { flag: (await checkReportFile(path)) ? "w" : "wx" });
}

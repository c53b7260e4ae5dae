import { PlayfitError } from "../../shared/base/errors.ts";
import { languageName } from "../../shared/base/languages/language.ts";
import { parseNamedLanguage } from "../../shared/base/languages/track-rules.ts";
import { languageOfModel, tesseractModelOf } from "../../shared/media/ocr/engines/routes.ts";
import { print, printJson, table } from "../base/log/terminal.ts";
import { installedModels } from "../engine/ocr/models.ts";
import type { CommonOptions } from "./options.ts";

export async function languagesCommand(
  action: string | undefined,
  name: string | undefined,
  { json, file }: CommonOptions & { file?: string },
): Promise<number> {
  const listing = action === undefined || action === "list";
  if (!listing && (action !== "add" || name === undefined)) {
    throw new PlayfitError("usage", 'Write "playfit languages", or "playfit languages add LANGUAGE".');
  }
  const added = !listing && name ? tesseractModelOf(parseNamedLanguage(name)) : undefined;
  if (added && (file || !installedModels().has(added))) {
    await (await import("../engine/ocr/add-language.ts")).addModel(added, file);
  }

  const rows = [...installedModels()]
    .filter(([model]) => listing || model === added)
    .map(([model, path]) => {
      const language = languageOfModel(model);
      return { model, name: language ? languageName(language) : model, path };
    });
  if (json) for (const row of rows) printJson(row);
  else print(added ? `playfit now reads ${rows[0]?.name}.` : table(rows.map((row) => [row.model, row.name])));
  return 0;
}

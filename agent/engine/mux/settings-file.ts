import { dirname, isAbsolute, relative, resolve } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { parseRecipe, type Recipe, recipeText, withPaths } from "../../../shared/convert/mux/recipe.ts";
import { readSettingsFile } from "../../base/config/text-file.ts";
import { exists, writeDurably } from "../../base/files/durable.ts";

// Paths in a settings file count from the file's own folder, so that a folder can be moved with its settings.

export async function loadRecipe(path: string): Promise<Recipe> {
  return withPaths(parseRecipe(await readSettingsFile(path), path), (each) => resolve(dirname(path), each));
}

/** It replaces earlier settings, and no other file. */
export async function saveRecipe(path: string, recipe: Recipe): Promise<void> {
  if (await exists(path)) {
    await loadRecipe(path).catch(() => {
      throw new PlayfitError(
        "exists",
        `"${path}" exists and holds no mux settings; give --save-settings another name.`,
      );
    });
  }
  const near = (each: string): string => {
    const inside = relative(dirname(resolve(path)), each);
    return inside.startsWith("..") || isAbsolute(inside) ? each : inside;
  };
  await writeDurably(path, recipeText(withPaths(recipe, near)));
}

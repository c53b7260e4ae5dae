import type { Value } from "../../documents/value.ts";
import type { Guide } from "../../guides/guide.ts";
import type { Desired } from "../../model.ts";
import { namesOf } from "../../state.ts";

type Choices = {
  rename: Value;
  patterns: [apiName: string, partOfGuide: string, Value][];
};

function radarrChoices(section: Value): Choices {
  const { folder, movie } = section.fields(["folder", "movie"]);
  const { rename, standard } = movie.fields(["rename", "standard"]);
  return {
    rename,
    patterns: [
      ["movieFolderFormat", "folder", folder],
      ["standardMovieFormat", "file", standard],
    ],
  };
}

function sonarrChoices(section: Value): Choices {
  const { series, season, episodes } = section.fields(["series", "season", "episodes"]);
  const { rename, standard, daily, anime } = episodes.fields(["rename", "standard", "daily", "anime"]);
  return {
    rename,
    patterns: [
      ["seriesFolderFormat", "series", series],
      ["seasonFolderFormat", "season", season],
      ["standardEpisodeFormat", "episodes.standard", standard],
      ["dailyEpisodeFormat", "episodes.daily", daily],
      ["animeEpisodeFormat", "episodes.anime", anime],
    ],
  };
}

export async function readNaming(section: Value, guide: Guide): Promise<Desired["naming"]> {
  const renameName = guide.app === "radarr" ? "renameMovies" : "renameEpisodes";
  const { rename, patterns } = guide.app === "radarr" ? radarrChoices(section) : sonarrChoices(section);
  const renames = rename.locate(rename.flag());
  const naming: Desired["naming"] = renames ? { [renameName]: renames } : {};
  for (const [apiName, part, value] of patterns) {
    const key = value.text()?.toLowerCase();
    if (key === undefined) continue;
    const found = await guide.find(
      "naming",
      // Older guides mark the patterns for Sonarr 4 with a suffix.
      ({ id }) => id === `${part}/${key}` || id === `${part}/${key}:4`,
      (all) => value.unknown("naming pattern", namesOf(all.filter((each) => each.part === part))),
    );
    if (found) naming[apiName] = { value: found.pattern, at: value.at };
  }
  return naming;
}

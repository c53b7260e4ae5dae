import { stemOf } from "./names.ts";

// The names by which Plex and Jellyfin know what is not the film itself. They also know what kind of library they are
// in, and playfit does not, so a name that a title or a shelf may have counts only where the names around it agree.

const FOLDER = /^(samples?|trailers|featurettes|behind the scenes|deleted scenes|backdrops|bonus( disc)?)$/i;
/** "Films/Shorts" is a shelf, and "Film (2020)/Shorts" holds extras. */
const SHELF_OR_FOLDER = /^(shorts|other|clips|scenes|interviews)$/i;
/** Also the name of a series. */
const EXTRAS = /^extras?$/i;

const SUFFIX = /-(behindthescenes|deleted|deletedscene|featurette|interview|scene|short|other|clip|extra)\d?$/i;
/** After a mere space it may end a title, as in "The Long, Long Trailer". */
const SAMPLE_OR_TRAILER = /(^|[-._]|[-)\]] )(trailer|sample)[-_ ]?\d?$|^sample-/i;

const YEAR = /[ ._([](19|20)\d\d(?!\w)/;
const EPISODE = /s\d{1,4}[ ._]?e\d|\b\d{1,2}x\d\d\b|^((season|series|staffel|saison)[ ._]?|s)\d+\b|^specials$/i;

const isTitle = (name: string): boolean => YEAR.test(name) || EPISODE.test(name);

/** `names` go from the folder that is walked down to the file. */
export function isExtra(names: readonly string[]): boolean {
  const stem = stemOf(names.at(-1) ?? "");
  const isTheFilm = stem.toLowerCase() === names.at(-2)?.toLowerCase();
  if (!isTheFilm && (SUFFIX.test(stem) || SAMPLE_OR_TRAILER.test(stem))) return true;
  return names.slice(0, -1).some((folder, at) => {
    if (at === 0) return false;
    const inside = names.slice(at + 1);
    const isInTitle = isTitle(names[at - 1] ?? "");
    if (EXTRAS.test(folder)) return isInTitle || !inside.some((name) => EPISODE.test(name));
    if (SHELF_OR_FOLDER.test(folder)) return isInTitle || (at > 1 && !inside.some(isTitle));
    return FOLDER.test(folder);
  });
}

import { letters } from "../sync/wanted/draft.ts";

type Named = { title?: string | null; year?: number };

const plain = (text: string): string => letters(text.normalize("NFKD").replaceAll("&", "and")) || text;

/** Those that are called exactly this, with or without their year. Signs, accents and letter case do not count. */
export function titlesCalled<Each extends Named>(titles: readonly Each[], typed: string): Each[] {
  const wanted = plain(typed);
  return titles.filter(({ title, year }) => {
    // TVDB tells series of one name apart by a year or a country in the title.
    const bare = (title ?? "").replace(/ \((?:\d{4}|[A-Z]{2})\)$/, "");
    return [title ?? "", bare, `${bare} ${year}`].some((name) => plain(name) === wanted);
  });
}

export const nameOfTitle = ({ title, year }: Named): string =>
  !year || title?.endsWith(`(${year})`) ? (title ?? "") : `${title} (${year})`;

/** An id in the form that the Arr's lookup takes, from that form, an IMDb id, or the address of a page. */
export function idIn(term: string): string | undefined {
  const imdb = /^(?:imdb(?:id)?:\s*|\S*imdb\.com\/title\/)?(tt\d{6,})(?:[/?]\S*)?$/i.exec(term)?.[1];
  if (imdb) return `imdb:${imdb.toLowerCase()}`;
  const [, site, number] = /^(tmdb|tvdb)(?:id)?[:-]\s*(\d+)$/i.exec(term) ?? [];
  return site && `${site.toLowerCase()}:${number}`;
}

/** The only choice, or the one that is used more than any other. */
export function usualOf<Choice>(choices: readonly Choice[], uses: (choice: Choice) => number): Choice | undefined {
  const [first, second] = choices.map((choice) => ({ choice, uses: uses(choice) })).sort((a, b) => b.uses - a.uses);
  return first && (!second || first.uses > second.uses) ? first.choice : undefined;
}

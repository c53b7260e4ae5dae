// For paths of any system, since a page sees those of its agent.

export const nameOf = (path: string): string => path.replace(/^.*[/\\]/s, "");

export const folderOf = (path: string): string => path.slice(0, -nameOf(path).length - 1);

export const stemOf = (path: string): string => nameOf(path).replace(/(?<=.)\.[^.]*$/s, "");

/** In lower case, without its dot. */
export const extensionOf = (path: string): string =>
  nameOf(path)
    .slice(stemOf(path).length + 1)
    .toLowerCase();

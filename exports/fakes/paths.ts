/** Whether a server would find `path` in `folder`. It does not translate separators, and "/tv2" is not in "/tv". */
export function isInside(folder: string, path: string): boolean {
  const separator = folder.includes("\\") ? "\\" : "/";
  const base = folder.endsWith(separator) ? folder.slice(0, -1) : folder;
  if (separator === "\\" && path.includes("/")) return false;
  return path === base || path.startsWith(base + separator);
}

export const nameOf = (path: string): string => path.split(/[\\/]/).at(-1) ?? "";

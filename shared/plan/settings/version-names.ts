// A version's name goes into routes and records, and its label into file names that other programs read a meaning into.

const LONGEST = 60;

/** What Windows, an SMB share or exFAT cannot have in a name, and what cannot be seen in one. */
const UNFIT = /[\\/:*?"<>|\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/u;

/** Each is tried on ` - LABEL`, the end of a file's stem. They are from Jellyfin's NamingOptions.cs and MovieResolver.cs, and the Arrs' DiskScanService.cs. */
const MEANINGS: [RegExp, string][] = [
  [/(?<![a-z\d])sample\d*(?![a-z\d])/i, "a sample"],
  [/[-._ ]trailer[-_ ]?\d*$/i, "a trailer"],
  [/- ?(behindthescenes|deleted(scene)?|featurette|interview|scene|short|other|clip|extra)\d*$/i, "an extra"],
  [/[-._ ([\])}](cd|dvd|part|pt|dis[ck])[-._ ]*(\d+|[a-d])[)\]]?$/i, "one part of a film"],
  [/(?<![a-z\d])(s\d+[-._ ]?e\d+|e\d+$|\d{1,2}x\d\d(?!\d))|^ - \d+$/i, "an episode's number or a year"],
];

/** Why this cannot be a version's name, as the end of a sentence that starts with it. */
export function nameFault(name: string): string | undefined {
  if (name.trim() === "") return "is empty";
  if (name.length > LONGEST || encodeURI(name.replace(/\p{Cs}/gu, "")).replace(/%../g, "x").length > 2 * LONGEST)
    return "is too long for a file's name";
  if (UNFIT.test(name)) return "has a control character or one of \\ / : * ? \" < > |, which a file's name cannot have";
  if (/^[\s.]|[\s.]$/.test(name)) return "starts or ends with a dot or a space";
  return name === "__proto__" ? "is reserved" : undefined;
}

/** The same for a label, which follows the film's name. */
export function labelFault(label: string): string | undefined {
  const [, meaning] = MEANINGS.find(([pattern]) => pattern.test(` - ${label}`)) ?? [];
  return nameFault(label) ?? (meaning && `would be read as ${meaning} by a media server or an Arr`);
}

/** For a message, in which a control character must not act. */
export const shownName = (name: string): string => name.replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}]/gu, "\uFFFD");

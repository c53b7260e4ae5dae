import { remembered } from "../../../shared/base/text/remember.ts";
import { isSelective } from "../../../shared/stack/versions/choose.ts";
import { type AgentConfig, keyOf, type Library } from "../../base/config/agent-config.ts";
import type { LibraryVersion } from "../../base/config/versions.ts";
import { shortHash } from "../../base/files/owner.ts";
import { libraryOf } from "../../library/locate.ts";
import type { Entry } from "./version-index.ts";

/** A version as it applies to one library. */
export type Subject = { library: Library; version: LibraryVersion };

export const subjectsOf = ({ libraries }: AgentConfig, name: string): Subject[] =>
  libraries.flatMap((library) => subjectIn(library, name) ?? []);

export function subjectAt({ libraries }: AgentConfig, name: string, original: string): Subject | undefined {
  return subjectIn(libraryOf(libraries, original), name);
}

export function subjectIn(library: Library | undefined, name: string): Subject | undefined {
  const version = library?.versions.find((each) => each.name === name);
  return library && version && { library, version };
}

export const versionNames = ({ libraries }: AgentConfig): string[] => [
  ...new Set(libraries.flatMap(({ versions }) => versions.map(({ name }) => name))),
];

/** The folder under which its files lie. */
export const homeOf = ({ library, version: { place } }: Subject): string =>
  place.type === "mirror" ? place.to : library.root;

const keys = new WeakMap<LibraryVersion, string>();

/** Changes with anything that could change how one of its jobs ends. */
export function outcomeKeyOf(version: LibraryVersion): string {
  return remembered(keys, version, () => shortHash(JSON.stringify([keyOf(version), version.place, version.choice])));
}

export const hasChoice = ({ choice }: LibraryVersion): boolean => isSelective(choice) || choice.maxSize !== undefined;

/** Whether the film is to have the version, unless the choice of titles leaves it out. */
export const isCovered = ({ autoConvert }: LibraryVersion, { isAsked, isFollowed }: Entry): boolean =>
  autoConvert === "all" || isAsked === true || isFollowed === true;

import { type Catalog, KIND_NAMES, type Kind, type Named, type State } from "./state.ts";

/** The state without the item, and without the scores that it had. Gives a sentence where it has to stay. */
export function without(state: State, catalog: Catalog, kind: Kind, { id, name }: Named): State | string {
  const isTagged = kind === "tags" && state.releaseProfiles.some(({ tags }) => tags.includes(id));
  if (isTagged || catalog.inUse[kind]?.includes(id))
    return `The ${KIND_NAMES[kind]} "${name}" is in use, so it is not deleted.`;
  const qualityProfiles = state.qualityProfiles.map((profile) => {
    const { [id]: score, ...scores } = profile.scores;
    return kind === "customFormats" && score ? { ...profile, scores } : profile;
  });
  return { ...state, qualityProfiles, [kind]: state[kind].filter((item) => item.id !== id) };
}

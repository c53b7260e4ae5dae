import type { ImportFacts, LibraryArrKind } from "../../../../shared/stack/arr/records.ts";
import { eventFromVariables } from "../../../../shared/stack/arr/script-variables.ts";

/** A run that Sonarr or Radarr started. Names are given in lower case, without the `sonarr_` or `radarr_`. */
export type ArrScript = {
  kind: LibraryArrKind;
  /** What the names of the title's and the file's variables start with. */
  words: { title: string; file: string };
  read(name: string): string | undefined;
  /** The paths under `name`, else under its plural. */
  paths(name: string): string[];
  /** What the variables tell of each of these files. */
  facts(paths: string[]): (ImportFacts | undefined)[];
};

const WORDS = { sonarr: { title: "series", file: "episodefile" }, radarr: { title: "movie", file: "moviefile" } };

/** The Arr that has set the variable `marker`, if one has. */
export function arrScript(marker: "eventtype" | "transfermode"): ArrScript | undefined {
  const values = Object.fromEntries(
    Object.entries(process.env).flatMap(([name, value]) => (value?.trim() ? [[name.toLowerCase(), value]] : [])),
  );
  const kind = (["sonarr", "radarr"] as const).find((each) => values[`${each}_${marker}`]);
  if (!kind) return undefined;
  const words = WORDS[kind];
  const read = (name: string): string | undefined => values[`${kind}_${name}`];
  return {
    kind,
    words,
    read,
    paths(name) {
      const one = read(name);
      return one ? [one] : (read(`${name}s`)?.split("|").filter(Boolean) ?? []);
    },
    facts(paths) {
      const own = Object.entries(values).filter(([name]) => name.startsWith(`${kind}_`) && !/paths?$/.test(name));
      const named = {
        [`${kind}_eventtype`]: "Download",
        [`${kind}_${words.file}_paths`]: paths.map(() => "/").join("|"),
      };
      const event = eventFromVariables({ ...Object.fromEntries(own), ...named });
      return event?.type === "import" ? event.files.map(({ facts }) => facts) : [];
    },
  };
}

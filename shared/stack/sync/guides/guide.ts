import { nearest, unknownName } from "../../../base/text/nearest.ts";
import { SERVICE_NAMES } from "../../../plan/settings/services.ts";
import type { Value } from "../documents/value.ts";
import type { SyncedApp } from "../model.ts";
import { namesOf } from "../state.ts";
import type { GuideItem, ResourceKind } from "./resources.ts";

export interface GuideSource {
  /** Nothing means that the provider cannot be read, and that this has been reported. */
  resources<Kind extends ResourceKind>(app: SyncedApp, kind: Kind): Promise<GuideItem<Kind>[] | undefined>;
}

const NOUNS: Record<ResourceKind, string> = {
  custom_formats: "custom format",
  quality_profiles: "quality profile",
  custom_format_groups: "group of custom formats",
  qualities: "set of quality sizes",
  naming: "naming pattern",
  release_profiles: "release profile",
};

/** The nearest id with its name. What was typed may be the name itself. */
export function nearestItem(typed: string, items: readonly { id: string; name: string }[]): string {
  const ids = items.map(({ id }) => id);
  const words = /^[0-9a-f]{24,}$/i.test(typed) ? ids : [...ids, ...items.map(({ name }) => name)];
  const word = nearest(typed.slice(0, 100), words);
  const item = items.find(({ id, name }) => id === word || name === word);
  return item ? ` The nearest is "${item.id}" (${item.name}).` : "";
}

/** What all the providers have for one app. */
export class Guide {
  /** The guide's profiles name the same formats thousands of times. */
  private readonly formats = new Map<string, GuideItem<"custom_formats">>();

  /** Of the sources, the last wins. */
  constructor(
    readonly app: SyncedApp,
    private readonly sources: () => Promise<readonly GuideSource[]>,
  ) {}

  /** Opens no provider below the one that has it, so that a repository is only fetched when it is needed. */
  async find<Kind extends ResourceKind>(
    kind: Kind,
    matches: (item: GuideItem<Kind>) => boolean,
    whenMissing?: (all: GuideItem<Kind>[]) => void,
  ): Promise<GuideItem<Kind> | undefined> {
    let complete = true;
    for (const source of (await this.sources()).toReversed()) {
      const items = await source.resources(this.app, kind);
      const found = items?.findLast(matches);
      if (found) return found;
      complete &&= items !== undefined;
    }
    // With a provider out of reach, there is no telling whether the file is wrong.
    if (complete && whenMissing) whenMissing(await this.all(kind));
    return undefined;
  }

  async all<Kind extends ResourceKind>(kind: Kind): Promise<GuideItem<Kind>[]> {
    const byId = new Map<string, GuideItem<Kind>>();
    for (const source of await this.sources()) {
      for (const item of (await source.resources(this.app, kind)) ?? []) byId.set(item.id, item);
    }
    return [...byId.values()];
  }

  async byId<Kind extends ResourceKind>(kind: Kind, value: Value): Promise<GuideItem<Kind> | undefined> {
    const id = value.text()?.trim().toLowerCase();
    if (id === undefined) return undefined;
    const whenMissing = (all: GuideItem<Kind>[]): void =>
      value.problem(
        `No ${NOUNS[kind]} for ${SERVICE_NAMES[this.app]} has the id ${value.shown}.${nearestItem(id, all)}`,
      );
    return this.find(kind, (item) => item.id === id, whenMissing);
  }

  async byName<Kind extends ResourceKind>(kind: Kind, value: Value): Promise<GuideItem<Kind> | undefined> {
    const name = value.text()?.toLowerCase();
    if (name === undefined) return undefined;
    return this.find(
      kind,
      (item) => item.name.toLowerCase() === name,
      (all) => value.unknown(NOUNS[kind], namesOf(all)),
    );
  }

  /** For an id that a profile or a group of the guide gives, which the user cannot correct. */
  async formatOf(owner: { name: string }, id: string, value: Value): Promise<GuideItem<"custom_formats"> | undefined> {
    const whenMissing = (): void =>
      value.note(`The guide's "${owner.name}" names the custom format "${id}", which no provider has. It is left out.`);
    const format = this.formats.get(id) ?? (await this.find("custom_formats", (item) => item.id === id, whenMissing));
    if (format) this.formats.set(id, format);
    return format;
  }

  async scoreSet(value: Value): Promise<string | undefined> {
    const set = value.text()?.toLowerCase();
    if (set === undefined || set === "default") return set;
    const whenMissing = (all: GuideItem<"custom_formats">[]): void => {
      const sets = ["default", ...all.flatMap(({ scores }) => [...scores.keys()])];
      value.note(`${unknownName("score set", set, sets)} The default scores are used.`);
    };
    await this.find("custom_formats", ({ scores }) => scores.has(set), whenMissing);
    return set;
  }
}

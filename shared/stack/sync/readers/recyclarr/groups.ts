import type { Value } from "../../documents/value.ts";
import { type Guide, nearestItem } from "../../guides/guide.ts";
import type { GuideItem } from "../../guides/resources.ts";
import { defaultFormatIds, groupSuits } from "../../guides/to-model.ts";
import type { ScoredProfile, Scoring } from "./scoring.ts";

type Group = GuideItem<"custom_format_groups">;

/** The formats that come with the guide's profiles, and those of the groups that the file adds. */
export async function readGroups(section: Value, scoring: Scoring, guide: Guide): Promise<void> {
  async function use(owner: { name: string }, ids: string[], targets: ScoredProfile[], value: Value): Promise<void> {
    for (const id of ids) {
      const format = await guide.formatOf(owner, id, value);
      if (!format) continue;
      scoring.add(format, value);
      for (const target of targets) scoring.assign(format, target, { value, list: section });
    }
  }

  const { add, skip } = section.fields(["add", "skip"]);
  const notByDefault = new Set<string | undefined>();
  for (const id of skip.list()) notByDefault.add((await guide.byId("custom_format_groups", id))?.id);

  for (const value of add.list()) {
    const fields = value.fields(["trash_id", "assign_scores_to", "select", "select_all", "exclude"]);
    const group = await guide.byId("custom_format_groups", fields.trash_id.required());
    const named = fields.assign_scores_to.list();
    const chosen = named.flatMap((item) => {
      const { name, trash_id } = item.fields(["name", "trash_id"]);
      return scoring.targetsOf(item, name, trash_id);
    });
    if (!group) continue;
    notByDefault.add(group.id);
    const ids = chosenFormats(group, fields);
    const targets =
      named.length > 0 ? chosen : scoring.targets.filter(({ resource }) => resource && groupSuits(group, resource.id));
    if (targets.length > 0) await use(group, ids, targets, value);
    else
      value.note(
        `The guide has "${group.name}" for none of these profiles, so it is left out. Name one under "assign_scores_to".`,
      );
  }

  for (const target of scoring.targets) {
    if (!target.resource) continue;
    const groups = (await guide.all("custom_format_groups")).filter(({ id }) => !notByDefault.has(id));
    await use(target.resource, defaultFormatIds(target.resource, groups), [target], target.value);
  }
}

function chosenFormats(group: Group, fields: Record<"select" | "select_all" | "exclude", Value>): string[] {
  const members = group.custom_formats.map(({ trash_id: id, ...member }) => ({ id, ...member }));
  const idsIn = (list: Value): string[] =>
    list.list().map((value) => {
      const id = value.text()?.toLowerCase() ?? "";
      const member = members.find((each) => each.id === id);
      if (id && !member)
        value.problem(`The group "${group.name}" has no format ${value.shown}.${nearestItem(id, members)}`);
      if (member?.required && list === fields.exclude)
        value.note(`"${member.name}" is required in "${group.name}", so it stays.`);
      return id;
    });
  const selected = idsIn(fields.select);
  const excluded = idsIn(fields.exclude);
  const all = fields.select_all.flag();
  const isChosen = (id: string, standard: boolean): boolean =>
    (all || standard || selected.includes(id)) && !excluded.includes(id);
  return members.filter((each) => each.required || isChosen(each.id, each.default)).map(({ id }) => id);
}

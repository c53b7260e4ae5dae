import type { Value } from "../../documents/value.ts";
import type { Guide } from "../../guides/guide.ts";
import { guideFormat, guideScore } from "../../guides/to-model.ts";
import type { CustomFormat, FormatCondition } from "../../model.ts";
import { given, overlaid } from "../items.ts";

type Kind = { implementation: string; key?: "regex" | "flag" | "language" | "modifier" | "resolution" | "source" };

const KINDS: Record<string, Kind> = {
  edition: { implementation: "EditionSpecification", key: "regex" },
  "indexer-flag": { implementation: "IndexerFlagSpecification", key: "flag" },
  language: { implementation: "LanguageSpecification", key: "language" },
  "quality-modifier": { implementation: "QualityModifierSpecification", key: "modifier" },
  quality: { implementation: "QualityModifierSpecification", key: "modifier" },
  "release-group": { implementation: "ReleaseGroupSpecification", key: "regex" },
  "release-title": { implementation: "ReleaseTitleSpecification", key: "regex" },
  resolution: { implementation: "ResolutionSpecification", key: "resolution" },
  size: { implementation: "SizeSpecification" },
  source: { implementation: "SourceSpecification", key: "source" },
};

export async function readFormat(value: Value, guide: Guide): Promise<{ format: CustomFormat; defaultScore: number }> {
  const fields = value.fields([
    "trash_id",
    "default_score",
    "include_when_renaming",
    "delete_unmanaged_conditions",
    "conditions",
  ]);
  const keepsOthers = fields.delete_unmanaged_conditions.flag() === false;
  if (!fields.trash_id.given && !keepsOthers) fields.conditions.required();
  const resource = await guide.byId("custom_formats", fields.trash_id);
  const base = resource
    ? guideFormat(resource, value.at)
    : { at: value.at, includeWhenRenaming: false, conditions: [] };
  const format = {
    ...base,
    ...given({
      includeWhenRenaming: fields.include_when_renaming.flag(),
      keepsOtherConditions: keepsOthers || undefined,
    }),
    name: value.key,
    conditions: overlaid(base.conditions, fields.conditions.entries().flatMap(readCondition), ({ name }) => name),
  };
  return { format, defaultScore: fields.default_score.integer() ?? (resource && guideScore(resource)) ?? 0 };
}

function readCondition(value: Value): FormatCondition[] {
  // The type decides which other keys are right.
  const { type } = value.fields(["type"], { passedOver: value.entries().map(({ key }) => key) });
  const kind = type.required().choice(KINDS);
  if (!kind) return [];

  const { key, implementation } = kind;
  const fields = value.fields(["type", "negate", "required", ...(key ? [key] : (["min", "max"] as const))]);
  const [negate = false, required = false] = [fields.negate.flag(), fields.required.flag()];
  const condition = { name: value.key, at: value.at, implementation, negate, required };
  if (!key) {
    const min = { value: fields.min.number() ?? 0, at: fields.min.at };
    const max = { value: fields.max.number() ?? 1, at: fields.max.at };
    return [{ ...condition, fields: { min, max } }];
  }

  const field = fields[key].required();
  const located = key === "regex" ? field.locate(field.text()) : field.nameOrId();
  // Buildarr's manual has its examples so, and they get copied.
  if (key === "regex" && /\\\\[bd[]/.test(field.text() ?? "")) {
    field.note("This pattern has doubled backslashes, which match a backslash. Outside double quotes, write one.");
  }
  return located ? [{ ...condition, fields: { value: located } }] : [];
}

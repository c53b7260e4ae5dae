import type { Value } from "../../documents/value.ts";
import type { GuideItem } from "../../guides/resources.ts";
import { guideFormat } from "../../guides/to-model.ts";
import type { CustomFormat, FormatCondition } from "../../model.ts";
import type { Origin } from "../../problems.ts";
import { given, overlaid } from "../items.ts";
import type { GuideFor } from "./instances.ts";

/** What says which item of the guide or of the instance an entry is. */
export const IDENTITY_KEYS = ["name", "trash_id", "tracked_as"] as const;
const KEYS = ["include_custom_format_when_renaming", "specifications", "keep_other_specifications"] as const;

// So that what was copied from the API or from a guide can be pasted as it is.
const FORMAT_EXTRAS = ["id", "trash_scores", "trash_regex", "trash_description"];
const CONDITION_EXTRAS = ["id", "implementation_name", "info_link"];
const FIELD_EXTRAS = [
  "order",
  "label",
  "unit",
  "help_text",
  "type",
  "advanced",
  "select_options",
  "privacy",
  "is_float",
];

const HAS_PATTERN = /^(ReleaseTitle|ReleaseGroup|Edition)/;

/** An instance's custom formats: those that it lists, and those that its profiles take from the guide. */
export class OwnFormats {
  readonly all: CustomFormat[] = [];
  /** A lookup in the guide failed, so it is not known which names have a score there. */
  incomplete = false;
  private readonly resources = new Map<CustomFormat, GuideItem<"custom_formats">>();

  constructor(private readonly guideFor: GuideFor) {}

  async read(value: Value): Promise<void> {
    const fields = value.fields([...IDENTITY_KEYS, ...KEYS], { passedOver: FORMAT_EXTRAS });
    if (!fields.trash_id.given) for (const key of ["name", "specifications"] as const) fields[key].required();
    const resource = await this.guideFor(fields.trash_id)?.byId("custom_formats", fields.trash_id);
    const base = resource ? guideFormat(resource, value.at) : { name: "", at: value.at, conditions: [] };
    const format: CustomFormat = {
      ...base,
      ...given({
        name: fields.name.text(),
        trashId: fields.tracked_as.text(),
        includeWhenRenaming: fields.include_custom_format_when_renaming.flag(),
        keepsOtherConditions: fields.keep_other_specifications.flag(),
      }),
      conditions: overlaid(base.conditions, fields.specifications.list().map(readCondition), ({ name }) => name),
    };
    this.all.push(format);
    if (resource) this.resources.set(format, resource);
    else if (fields.trash_id.given) this.incomplete = true;
  }

  /** The name that a guide's format has in this file, to which it is added if need be. */
  adopt(resource: GuideItem<"custom_formats">, at: Origin): string {
    const listed =
      this.all.find(({ trashId }) => trashId === resource.id) ?? this.all.find(({ name }) => name === resource.name);
    if (listed) return listed.name;
    const format = guideFormat(resource, at);
    this.all.push(format);
    this.resources.set(format, resource);
    return format.name;
  }

  resourceNamed(name: string): GuideItem<"custom_formats"> | undefined {
    const format = this.all.find((each) => each.name === name);
    return format && this.resources.get(format);
  }
}

function readCondition(value: Value): FormatCondition {
  const fields = value.fields(["name", "implementation", "negate", "required", "fields"], {
    passedOver: CONDITION_EXTRAS,
  });
  const implementation = fields.implementation.required().text() ?? "";
  const pairs =
    fields.fields.required().tree?.kind === "list"
      ? fields.fields.list().map((field) => {
          const pair = field.fields(["name", "value"], { passedOver: FIELD_EXTRAS });
          return [pair.name.required().text() ?? "", pair.value] as const;
        })
      : fields.fields.entries().map((field) => [field.key, field] as const);
  return {
    name: fields.name.required().text() ?? "",
    at: value.at,
    implementation,
    negate: fields.negate.flag() ?? false,
    required: fields.required.flag() ?? false,
    fields: Object.fromEntries(
      pairs.flatMap(([name, field]) => {
        // A pattern such as 5.10 must not become a number.
        const located = field.locate(
          HAS_PATTERN.test(implementation) && name === "value" ? field.text() : field.scalar(),
        );
        return located ? [[name, located]] : [];
      }),
    ),
  };
}

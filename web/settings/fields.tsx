import { For, type JSX, Match, Switch } from "solid-js";
import type * as z from "zod";
import { settingsSchema } from "../../shared/plan/settings/schema.ts";
import { type SettingHelp, settingHelp } from "../../shared/plan/settings/setting.ts";
import { EXAMPLES, labelOfSetting, labelOfValue } from "../base/setting-labels.ts";
import { sentence } from "../base/words.ts";
import { Checkbox, type Option, Select, TextField } from "../kit/fields.tsx";

export type Values = Record<string, unknown>;

type Shape = Record<string, z.ZodType>;

export type FieldsProps = {
  keys: readonly string[];
  /** The keys of a table that are not the agent's own, or that mean something else there. */
  shape?: Shape;
  values: Values;
  /** What a setting that is left unset is called. Without it, each shows its default. */
  unset?: string;
  /** Why a setting cannot be changed here, if it cannot. */
  whyFixed?(key: string): string | undefined;
  /** What is wrong with a value that the schema takes, if anything is. */
  problemWith?(key: string): string | undefined;
  /** Emptying a field gives `undefined`. */
  onChange(key: string, value: unknown): void;
};

const schemaOf = (key: string, shape?: Shape): z.ZodType | undefined =>
  shape?.[key] ?? (settingsSchema.shape as Shape)[key];

const problemWith = (key: string, value: unknown, shape?: Shape): string | undefined =>
  value === undefined ? undefined : (schemaOf(key, shape) as z.ZodType).safeParse(value).error?.issues[0]?.message;

/** Without those that are unset or still being typed. */
export const usable = (values: Values): Values =>
  Object.fromEntries(Object.entries(values).filter(([key, value]) => value !== undefined && !problemWith(key, value)));

/** A form made from the settings' own schema, so that a new setting appears in it by itself. */
export function SettingFields(props: FieldsProps): JSX.Element {
  return (
    <div class="columns">
      <For each={props.keys}>
        {(key) => {
          const schema = schemaOf(key, props.shape);
          const help = schema && settingHelp.get(schema);
          return help && <SettingField setting={{ key, schema, ...help }} of={props} />;
        }}
      </For>
    </div>
  );
}

const SWITCH: Option[] = [
  { value: "true", label: "On" },
  { value: "false", label: "Off" },
];

function SettingField(props: {
  setting: SettingHelp & { key: string; schema: z.ZodType };
  of: FieldsProps;
}): JSX.Element {
  const { key, schema, help, hint: about = help, value: kind } = props.setting;
  const isSwitch = kind === undefined;
  const choices = isSwitch ? SWITCH : kind.split("|").map((value) => ({ value, label: labelOfValue(value) }));
  const usual = String(schema.safeParse(undefined).data ?? "");
  const text = (): string => String(props.of.values[key] ?? "");
  const shown = (): string => text() || (props.of.unset ? "" : usual);
  const change = (value: unknown): void => props.of.onChange(key, value === "" ? undefined : value);
  const common = {
    label: labelOfSetting(key),
    get hint() {
      return props.of.whyFixed?.(key) ?? (about ? sentence(about) : undefined);
    },
    get disabled() {
      return props.of.whyFixed?.(key) !== undefined;
    },
  };
  return (
    <Switch>
      <Match when={isSwitch && !props.of.unset}>
        <Checkbox {...common} checked={shown() === "true"} onChange={change} />
      </Match>
      <Match when={choices.length > 1}>
        <Select
          {...common}
          value={shown()}
          options={[
            ...(props.of.unset || !usual ? [{ value: "", label: props.of.unset ?? "Not set" }] : []),
            ...choices,
          ]}
          onChange={change}
        />
      </Match>
      <Match when={true}>
        <TextField
          {...common}
          {...(kind === "key" && { type: "password", autocomplete: "new-password" })}
          value={text()}
          placeholder={props.of.unset ?? EXAMPLES[key] ?? usual}
          error={problemWith(key, props.of.values[key], props.of.shape) ?? props.of.problemWith?.(key)}
          onInput={change}
        />
      </Match>
    </Switch>
  );
}

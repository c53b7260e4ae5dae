import * as z from "zod";
import { choice, flag } from "./values.ts";

/** How a setting shows as a flag. Without `value` it is a switch. */
export type SettingHelp = {
  help: string;
  /** What the page says beside the field, where `help` suits only a terminal. */
  hint?: string;
  value?: string;
  short?: string;
  aliases?: string[];
  repeatable?: boolean;
};

/** A setting with an entry here is also a flag and a `PLAYFIT_*` variable. */
export const settingHelp = z.registry<SettingHelp>();

export function setting<Schema extends z.ZodType>(schema: Schema, help: SettingHelp): Schema {
  settingHelp.add(schema as z.ZodType, help);
  return schema;
}

export const toggle = (help: string): z.ZodDefault<z.ZodType<boolean>> => setting(flag.default(false), { help });

export const onByDefault = (help: string, hint = help): z.ZodDefault<z.ZodType<boolean>> =>
  setting(flag.default(true), { help: `on by default; ${help}`, hint });

/** The first name is the default. */
export function oneOf<const Name extends string>(
  names: readonly [Name, ...Name[]],
  help: string,
  aliases?: Partial<Record<Name, readonly string[]>>,
): z.ZodType<Name> {
  const schema = choice("value", names, aliases).prefault(names[0]);
  return setting(schema, { help, value: names.join("|") });
}

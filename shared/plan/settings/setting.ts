import * as z from "zod";
import { choice, list, numberFrom, yesOrNo } from "./values.ts";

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

/** Unset unless it is given. `value` is what the help calls its value. */
export function optional<Value>(
  schema: z.ZodType<Value>,
  value: string,
  help: string,
): z.ZodOptional<z.ZodType<Value>> {
  return setting(schema.optional(), { help, value });
}

/** A comma list, whose flag may also be repeated. */
export function several<Item>(item: z.ZodType<Item>, value: string, help: string): z.ZodDefault<z.ZodType<Item[]>> {
  return setting(list(item).default([]), { help, value, repeatable: true });
}

/** A whole number within limits. */
export const count = (
  help: string,
  value: string,
  usual: number,
  lowest: number,
  highest: number,
): z.ZodDefault<z.ZodType<number>> =>
  setting(numberFrom(lowest, highest).default(usual), { help: `${help} (default: ${usual})`, hint: help, value });

export const toggle = (help: string): z.ZodDefault<z.ZodType<boolean>> => setting(yesOrNo.default(false), { help });

export const onByDefault = (help: string, hint = help): z.ZodDefault<z.ZodType<boolean>> =>
  setting(yesOrNo.default(true), { help: `on by default; ${help}`, hint });

/** The first name is the default. */
export function oneOf<const Name extends string>(
  names: readonly [Name, ...Name[]],
  help: string,
  aliases?: Partial<Record<Name, readonly string[]>>,
): z.ZodType<Name> {
  const schema = choice("value", names, aliases).prefault(names[0]);
  return setting(schema, { help, value: names.join("|") });
}

type Unset<Shape> = { [Key in keyof Shape]: z.ZodOptional<z.ZodType<z.output<Shape[Key]>>> };

/** The same settings without their defaults, so that one left out falls back on the agent's. */
export function unset<Shape extends Record<string, z.ZodType>>(shape: Shape): Unset<Shape> {
  const entries = Object.entries(shape).map(([key, schema]) => {
    const wrapped =
      schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault || schema instanceof z.ZodOptional;
    const optional = z.optional(wrapped ? schema.unwrap() : schema);
    const help = settingHelp.get(schema);
    return [key, help ? setting(optional, help) : optional];
  });
  return Object.fromEntries(entries);
}

import { isIPv6 } from "node:net";
import type * as z from "zod";
import { PlayfitError } from "../../../../shared/base/errors.ts";
import { decodeEntities } from "../../../../shared/media/subtitles/entities.ts";
import type { Settings } from "../../../../shared/plan/settings/schema.ts";
import { numberFrom, secret, webAddress } from "../../../../shared/plan/settings/values.ts";
import { readSettingsFile } from "../../../base/config/text-file.ts";
import { exists } from "../../../base/files/durable.ts";
import { type ArrAccess, configuredArrs } from "../script/config.ts";
import type { ArrScript } from "../script/variables.ts";

export const DEFAULT_CONFIG = "/config/config.xml";

/** The Arr writes a flat list of elements, so no more of XML is needed than this. */
function elementIn(xml: string, name: string): string | undefined {
  const element = new RegExp(`<${name}(?:\\s[^<>]*)?(?<!/)>((?:(?!<${name}\\b).)*?)</${name}\\s*>`, "is");
  const content = element.exec(xml.replace(/<!--.*?(?:-->|$)/gs, ""))?.[1]?.trim() ?? "";
  return (/^<!\[CDATA\[(.*)\]\]>$/s.exec(content)?.[1] ?? decodeEntities(content)).trim() || undefined;
}

/** From the Arr's own XML file and the variables that override it. With neither, from playfit's config. */
export async function findArrs(script: ArrScript, named: string | undefined, settings: Settings): Promise<ArrAccess[]> {
  const file = named ?? DEFAULT_CONFIG;
  const variableOf = (name: string): string => `_${name === "ApiKey" ? "auth" : "server"}__${name.toLowerCase()}`;
  const isOverridden = ["Port", "ApiKey"].every((name) => script.read(variableOf(name)));
  const isThere = await exists(file).catch(() => false);
  if (!isThere && !isOverridden && !named) return configuredArrs(settings, script.kind);

  const xml = isThere || !isOverridden ? await readSettingsFile(file, { onlyAscii: true }) : "";
  const read = (name: string): string | undefined => script.read(variableOf(name))?.trim() ?? elementIn(xml, name);
  const checked = <Value>(name: string, schema: z.ZodType<Value>, text = read(name)): Value => {
    const { data, error } = schema.safeParse(text);
    if (!error) return data;
    const variable = `${script.kind}_${variableOf(name)}`.toUpperCase();
    const problem = text
      ? error.issues[0]?.message
      : `It is missing. Give the Arr's own file with --config, or set ${variable}.`;
    throw new PlayfitError("usage", `${script.read(variableOf(name)) ? variable : `${file}, <${name}>`}: ${problem}`);
  };
  const port = checked("Port", numberFrom(1, 65_535));
  const url = `http://${hostOf(read("BindAddress"))}:${port}/${read("UrlBase")?.replace(/^\/+/, "") ?? ""}`;
  return [{ url: checked("BindAddress", webAddress, url), apiKey: checked("ApiKey", secret) }];
}

function hostOf(bound = "*"): string {
  if (["*", "0.0.0.0", "::", "[::]"].includes(bound)) return "127.0.0.1";
  return isIPv6(bound) ? `[${bound}]` : bound;
}

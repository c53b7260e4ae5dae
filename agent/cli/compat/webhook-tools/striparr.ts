import { mapValues } from "es-toolkit";
import { PlayfitError } from "../../../../shared/base/errors.ts";
import type { CommonOptions } from "../../options.ts";
import { serveAs } from "./serve-as.ts";

const EMAIL_VARIABLES = {
  to: "ALERT_EMAIL_TO",
  from: "ALERT_EMAIL_FROM",
  host: "ALERT_EMAIL_SMTP_HOST",
  port: "ALERT_EMAIL_SMTP_PORT",
};

export function striparr(options: CommonOptions): Promise<number> {
  const isAlerting = Boolean(process.env.ALERT_EMAIL_ENABLE);
  const email = mapValues(EMAIL_VARIABLES, (variable) => process.env[variable] || undefined);
  const missing = (["to", "from", "host"] as const).find((key) => isAlerting && !email[key]);
  if (missing)
    throw new PlayfitError("usage", `ALERT_EMAIL_ENABLE is set, so ${EMAIL_VARIABLES[missing]} must be set too.`);
  return serveAs(options, {
    name: "striparr",
    variables: {
      values: isAlerting ? { alerts: { email } } : {},
      place: ([, , key]) => EMAIL_VARIABLES[key as keyof typeof EMAIL_VARIABLES],
    },
    defaults: { port: 40_000, title: "clear" },
    answersAnything: true,
  });
}

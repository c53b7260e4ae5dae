import { omitBy } from "es-toolkit";
import { For, type JSX } from "solid-js";
import { ALERT_KINDS, type AlertKind, alertsSchema } from "../../../shared/plan/settings/services.ts";
import { action } from "../../base/action.ts";
import { api } from "../../base/connection/session.ts";
import { Checkbox, Group, Select, TextField } from "../../kit/fields.tsx";
import { Card } from "../../kit/layout.tsx";
import type { Values } from "../../settings/fields.tsx";
import type { Editing } from "../../settings/form.tsx";
import { TestButton, TestResult } from "../../settings/test-button.tsx";

const OCCASIONS: Record<AlertKind, string> = {
  "job-failed": "A job fails",
  "job-done": "A job is done",
  "quality-lowered": "A film's quality is lowered",
  "low-disk": "Disk space runs low",
  "library-offline": "A library cannot be reached",
  "version-problem": "A version cannot be kept in step",
  "original-changed": "An original changes in the trash",
  "database-damaged": "The database is damaged",
  "service-failed": "A service cannot be told",
  "sync-drift": "An Arr differs from its sync file",
  "sync-failed": "A config sync fails",
  "upkeep-failed": "Scheduled upkeep fails",
  "import-failed": "An import fails for a known cause",
};

const MAIL_FIELDS = {
  to: "Send e-mail to",
  from: "From",
  host: "Mail server",
  port: "Port",
  user: "User",
  password: "Password",
};
const SECURITY = Object.entries({ "": "Automatic", tls: "TLS", starttls: "STARTTLS", none: "None" }).map(
  ([value, label]) => ({ value, label }),
);

const withValue = (values: Values, key: string, value: unknown): Values =>
  omitBy({ ...values, [key]: value }, (each) => each === "" || each === undefined);

export function AlertsCard(props: { editing: Editing }): JSX.Element {
  const alerts = (): Values => (props.editing.values.alerts ?? {}) as Values;
  const email = (): Values => (alerts().email ?? {}) as Values;
  const occasions = (): AlertKind[] => (alerts().on ?? alertsSchema.parse({}).on) as AlertKind[];
  const withOccasion = (kind: AlertKind, wanted: boolean): AlertKind[] =>
    ALERT_KINDS.filter((each) => (each === kind ? wanted : occasions().includes(each)));
  const fixed = (): string | undefined => props.editing.whyFixed("alerts");
  const change = (key: string, value: unknown): void =>
    props.editing.onChange("alerts", withValue(alerts(), key, value));
  const changeMail = (key: string, value: string): void => {
    const next = withValue(email(), key, value);
    const isCleared = !value && Object.keys(next).every((each) => each === "port" || each === "security");
    change("email", isCleared ? undefined : next);
  };
  const test = action(() => api.testAlerts());
  return (
    <Card
      title="Alerts"
      about={fixed() ?? "By webhook, by e-mail or both. The test uses what is saved."}
      actions={<TestButton of={test} />}
    >
      <TestResult of={test} />
      <Group label="Tell me when">
        <For each={ALERT_KINDS}>
          {(kind) => (
            <Checkbox
              label={OCCASIONS[kind]}
              disabled={!!fixed()}
              checked={occasions().includes(kind)}
              onChange={(wanted) => change("on", withOccasion(kind, wanted))}
            />
          )}
        </For>
      </Group>
      <TextField
        label="Webhook address"
        disabled={!!fixed()}
        value={String(alerts().webhook ?? "")}
        onInput={(url) => change("webhook", url)}
      />
      <div class="columns">
        <For each={Object.entries(MAIL_FIELDS)}>
          {([key, label]) => (
            <TextField
              label={label}
              {...(key === "password" && { type: "password", autocomplete: "new-password" })}
              disabled={!!fixed()}
              value={String(email()[key] ?? "")}
              onInput={(value) => changeMail(key, value)}
            />
          )}
        </For>
        <Select
          label="Security"
          disabled={!!fixed()}
          value={String(email().security ?? "")}
          options={SECURITY}
          onChange={(value) => changeMail("security", value)}
        />
      </div>
    </Card>
  );
}

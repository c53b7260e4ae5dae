import LogOut from "lucide-solid/icons/log-out";
import { createSignal, type JSX, lazy, Show } from "solid-js";
import { libraryShape, logShape, queueShape, serverShape, syncShape } from "../../../shared/plan/settings/agent.ts";
import { exclusionShape } from "../../../shared/plan/settings/exclusions.ts";
import { pathShape } from "../../../shared/plan/settings/path-doctor.ts";
import { policyShape } from "../../../shared/plan/settings/policy.ts";
import { ruleShape } from "../../../shared/plan/settings/rules.ts";
import { ocrShape, runShape } from "../../../shared/plan/settings/schema.ts";
import { trashShape } from "../../../shared/plan/settings/trash.ts";
import { workerShape } from "../../../shared/plan/settings/workers.ts";
import { workflowShape } from "../../../shared/plan/settings/workflows.ts";
import { announce } from "../../base/action.ts";
import { HttpsCard } from "../../base/connection/https-card.tsx";
import { api, session, setSession } from "../../base/connection/session.ts";
import { linkTo, route } from "../../base/router.ts";
import { Button } from "../../kit/button.tsx";
import { Card, Screen, Tabs } from "../../kit/layout.tsx";
import { toast } from "../../kit/notice.tsx";
import { type AgentSettings, tableIn } from "../../settings/agent-settings.ts";
import { DevicesCard } from "../../settings/devices-card.tsx";
import { SettingFields, type Values } from "../../settings/fields.tsx";
import { type Editing, SettingsForm } from "../../settings/form.tsx";
import { LibrariesCard } from "../../settings/libraries-card.tsx";
import { PasswordForm } from "../../settings/password-form.tsx";
import { PolicyFields } from "../../settings/policy-fields.tsx";
import { ServicesCard } from "../../settings/services-card.tsx";
import { VersionsCard } from "../../settings/versions/card.tsx";
import { WithSettings } from "../../settings/with-settings.tsx";
import { OcrForAgentCard } from "../../subtitles/ocr-for-agent/card.tsx";
import { stopServingOcr } from "../../subtitles/ocr-for-agent/serve.ts";
import { AlertsCard } from "./alerts-card.tsx";
import { HardwareCard } from "./hardware.tsx";
import { LogCard } from "./logs.tsx";
import { PlaybackCards } from "./playback-cards.tsx";
import { TokensCard } from "./tokens-card.tsx";

/** It brings the library's planner and its threads along. */
const AutoPreview = lazy(async () => ({ default: (await import("../library/auto-preview.tsx")).AutoPreview }));

/** Whether a library converts every file by itself after these changes, and they bear on what that does. */
function setsWorkGoing({ view }: AgentSettings, changes: Values): boolean {
  const all = [{ ...view.values, ...changes }, ...Object.values(tableIn(view.values, "libraries"))];
  const bears = (key: string): boolean => key === "autoConvert" || key === "device" || key in policyShape;
  return all.some(({ autoConvert }) => autoConvert === "all") && Object.keys(changes).some(bears);
}

type Section = { name: string; title: string; cards(of: AgentSettings, editing: Editing): JSX.Element[] };

const fieldsOf = (title: string, shape: object, editing: Editing): JSX.Element => (
  <Card title={title}>
    <SettingFields {...editing} keys={Object.keys(shape).filter((key) => key !== "library")} />
  </Card>
);

const policyOf = (editing: Editing): JSX.Element => (
  <Card title="What a file must become">
    <PolicyFields {...editing} />
  </Card>
);

const SECTIONS: Section[] = [
  {
    name: "devices",
    title: "Devices",
    cards: (of, editing) => [<DevicesCard of={of} editing={editing} />, policyOf(editing)],
  },
  {
    name: "libraries",
    title: "Libraries",
    cards: (of, editing) => [
      <LibrariesCard
        of={of}
        autoPreview={(name, values) => <AutoPreview view={of.view} name={name} values={values()} />}
      />,
      fieldsOf("New files", libraryShape, editing),
      fieldsOf("Left out of scans", exclusionShape, editing),
    ],
  },
  { name: "versions", title: "Versions", cards: (of) => [<VersionsCard of={of} />] },
  {
    name: "services",
    title: "Services",
    cards: (of, editing) => [
      <ServicesCard of={of} table="arr" />,
      <ServicesCard of={of} table="mediaServers" />,
      fieldsOf("Config sync", syncShape, editing),
    ],
  },
  {
    name: "playback",
    title: "Playback",
    cards: (of, editing) => [<PlaybackCards of={of} editing={editing} />],
  },
  {
    name: "upkeep",
    title: "Upkeep",
    cards: (_, editing) => [
      fieldsOf("Downloads and missing items", workflowShape, editing),
      fieldsOf("Library rules", ruleShape, editing),
      fieldsOf("The path doctor", pathShape, editing),
    ],
  },
  {
    name: "work",
    title: "Work",
    cards: (_, editing) => [
      fieldsOf("The queue", queueShape, editing),
      fieldsOf("More machines", workerShape, editing),
      fieldsOf("Encoding", runShape, editing),
      fieldsOf("The trash", trashShape, editing),
    ],
  },
  {
    name: "ocr",
    title: "OCR",
    cards: (_, editing) => [<OcrForAgentCard />, fieldsOf("Reading picture subtitles", ocrShape, editing)],
  },
  { name: "alerts", title: "Alerts", cards: (_, editing) => [<AlertsCard editing={editing} />] },
  {
    name: "access",
    title: "Access",
    cards: (_, editing) => [
      <PasswordCard />,
      <TokensCard />,
      <HttpsCard />,
      fieldsOf("The server", serverShape, editing),
    ],
  },
  { name: "hardware", title: "Hardware", cards: () => [<HardwareCard />] },
  { name: "log", title: "Log", cards: (_, editing) => [<LogCard />, fieldsOf("Logging", logShape, editing)] },
];

export function SettingsScreen(): JSX.Element {
  const section = (): Section => SECTIONS.find(({ name }) => name === route()[1]) ?? (SECTIONS[0] as Section);
  const signOut = (
    <Show when={session()?.by === "session"}>
      <Button icon={LogOut} onClick={() => announce(api.signOut().then(setSession).then(stopServingOcr))}>
        Sign out
      </Button>
    </Show>
  );
  return (
    <Screen title="Settings" actions={signOut}>
      <Tabs
        label="Settings"
        tabs={SECTIONS.map(({ name, title }) => ({ title, href: linkTo("settings", name) }))}
        current={linkTo("settings", section().name)}
      />
      <WithSettings>
        {(of) => (
          <SettingsForm
            of={of}
            preview={{
              isNeeded: (changes) => setsWorkGoing(of, changes),
              of: (values) => <AutoPreview view={of.view} values={values} />,
            }}
          >
            {(editing) => (
              <Show when={section()} keyed>
                {({ cards }) => cards(of, editing)}
              </Show>
            )}
          </SettingsForm>
        )}
      </WithSettings>
    </Screen>
  );
}

function PasswordCard(): JSX.Element {
  const [changes, setChanges] = createSignal(1);
  const done = (): void => {
    toast("The password is changed, and every other session has ended.");
    setChanges(changes() + 1);
  };
  return (
    <Card title="Password" about="Scripts use the API key instead, which “playfit key” prints on the agent's machine.">
      <Show when={changes()} keyed>
        {(_) => <PasswordForm onDone={done} />}
      </Show>
    </Card>
  );
}

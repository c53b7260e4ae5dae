import ArrowRight from "lucide-solid/icons/arrow-right";
import pLimit from "p-limit";
import { createSignal, type JSX, Match, Show, Switch } from "solid-js";
import { announce } from "../../base/action.ts";
import { isSignedIn } from "../../base/connection/session.ts";
import { SignInScreen } from "../../base/connection/sign-in.tsx";
import { goTo, linkTo, route, setSetupToken, setupToken } from "../../base/router.ts";
import { Button } from "../../kit/button.tsx";
import { Card, Screen, Tabs } from "../../kit/layout.tsx";
import { Notice } from "../../kit/notice.tsx";
import { type AgentSettings, whyFixed } from "../../settings/agent-settings.ts";
import { DevicesCard } from "../../settings/devices-card.tsx";
import { SettingFields, type Values } from "../../settings/fields.tsx";
import type { Editing } from "../../settings/form.tsx";
import { LibrariesCard } from "../../settings/libraries-card.tsx";
import { PasswordForm } from "../../settings/password-form.tsx";
import { ServicesCard } from "../../settings/services-card.tsx";
import { VersionsCard } from "../../settings/versions/card.tsx";
import { WithSettings } from "../../settings/with-settings.tsx";
import { LanguagesCard } from "./languages-card.tsx";

type GuideStep = { name: string; title: string; card?(of: AgentSettings): JSX.Element };

/** Each choice is saved as it is made, so the guide can be left at any point. */
function savedAtOnce(props: { of: AgentSettings }): Editing {
  // A second choice must build on the first, which the agent may not have answered yet.
  const [unsaved, setUnsaved] = createSignal<Values>();
  const inTurn = pLimit(1);
  return {
    get values() {
      return { ...props.of.view.values, ...unsaved() };
    },
    whyFixed: (key) => whyFixed(props.of.view, key),
    onChange(key, value) {
      const change = setUnsaved({ ...unsaved(), [key]: value });
      inTurn(async () => {
        await announce(props.of.save(change));
        if (unsaved() === change) setUnsaved();
      });
    },
  };
}

function Devices(props: { of: AgentSettings }): JSX.Element {
  const editing = savedAtOnce(props);
  return (
    <>
      <DevicesCard of={props.of} editing={editing} />
      <LanguagesCard editing={editing} />
    </>
  );
}

function Libraries(props: { of: AgentSettings }): JSX.Element {
  const editing = savedAtOnce(props);
  return (
    <>
      <LibrariesCard of={props.of} />
      <Card title="Only the films themselves" about="What is left out is neither listed nor changed by a scan.">
        <SettingFields {...editing} keys={["excludeExtras"]} />
      </Card>
    </>
  );
}

const STEPS: GuideStep[] = [
  { name: "password", title: "Password" },
  // It comes before the devices, since it knows them.
  { name: "servers", title: "Media servers", card: (of) => <ServicesCard of={of} table="mediaServers" /> },
  { name: "devices", title: "Devices", card: (of) => <Devices of={of} /> },
  { name: "libraries", title: "Libraries", card: (of) => <Libraries of={of} /> },
  { name: "arr", title: "Sonarr and Radarr", card: (of) => <ServicesCard of={of} table="arr" /> },
  { name: "versions", title: "Versions", card: (of) => <VersionsCard of={of} /> },
];

export function GuideScreen(): JSX.Element {
  const asked = (): number => STEPS.findIndex(({ name }) => name === route()[1]);
  const at = (): number => (isSignedIn() ? Math.max(asked(), 0) : 0);
  const tabs = STEPS.map(({ name, title }, number) => ({
    title: `${number + 1}. ${title}`,
    href: linkTo("guide", name),
  }));
  const passwordSet = (): void => {
    goTo("guide", "servers");
    setSetupToken();
  };
  return (
    <Show when={setupToken() || isSignedIn()} fallback={<SignInScreen />}>
      <Screen
        title="Set up the agent"
        about="Six short steps. None of them changes a film, and all can be changed later under Settings."
      >
        <Tabs label="Steps" tabs={tabs} current={tabs[at()]?.href ?? ""} />
        <Switch fallback={<Notice tone="good">You are signed in.</Notice>}>
          <Match when={STEPS[at()]?.card} keyed>
            {(card) => <WithSettings>{card}</WithSettings>}
          </Match>
          <Match when={setupToken()}>
            <Card title="Choose a password" about="It lets you in from any browser. This link works only once.">
              <PasswordForm token={setupToken()} onDone={passwordSet} />
            </Card>
          </Match>
        </Switch>
        <Show when={isSignedIn()}>
          <div class="row">
            <Button look="primary" icon={ArrowRight} href={tabs[at() + 1]?.href ?? linkTo("library")}>
              {at() + 1 < STEPS.length ? "Next" : "Open the library"}
            </Button>
          </div>
        </Show>
      </Screen>
    </Show>
  );
}

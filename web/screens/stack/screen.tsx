import { type JSX, Show } from "solid-js";
import { Dynamic } from "solid-js/web";
import { isSignedIn } from "../../base/connection/session.ts";
import { linkTo, route } from "../../base/router.ts";
import { Screen, Tabs } from "../../kit/layout.tsx";
import { PATH_SECTIONS } from "../path-doctor/sections.tsx";
import { RULE_SECTIONS } from "../rules/sections.tsx";
import { WORKFLOW_SECTIONS } from "../workflows/sections.tsx";
import { AuditCard } from "./audit.tsx";
import type { Section } from "./section.ts";

const SECTIONS: Section[] = [
  ...WORKFLOW_SECTIONS,
  ...RULE_SECTIONS,
  ...PATH_SECTIONS,
  { name: "audit", title: "Audit log", component: AuditCard },
];

export function StackScreen(): JSX.Element {
  const sections = (): Section[] => SECTIONS.filter(({ worksAlone }) => worksAlone || isSignedIn());
  const current = (): Section | undefined => sections().find(({ name }) => name === route()[1]) ?? sections()[0];
  return (
    <Screen title="Stack" about="Look after Sonarr, Radarr and the downloads that feed your library.">
      <Show when={sections().length > 1}>
        <Tabs
          label="Stack"
          tabs={sections().map(({ name, title }) => ({ title, href: linkTo("stack", name) }))}
          current={linkTo("stack", current()?.name ?? "")}
        />
      </Show>
      <Dynamic component={current()?.component} />
    </Screen>
  );
}

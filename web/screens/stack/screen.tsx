import { type Component, type JSX, Show } from "solid-js";
import { Dynamic } from "solid-js/web";
import { isSignedIn } from "../../base/connection/session.ts";
import { lazyExport } from "../../base/lazy.ts";
import { linkTo, route } from "../../base/router.ts";
import { Screen, Tabs } from "../../kit/layout.tsx";
import { AuditCard } from "./audit.tsx";

/** One tab. `name` is the second part of its address. */
type Section = { name: string; title: string; component: Component; worksAlone?: boolean };

const SECTIONS: Section[] = [
  { name: "health", title: "Health", component: lazyExport(() => import("./workflows/health.tsx"), "Health") },
  { name: "downloads", title: "Downloads", component: lazyExport(() => import("./workflows/janitor.tsx"), "Janitor") },
  { name: "missing", title: "Missing", component: lazyExport(() => import("./workflows/backfill.tsx"), "Backfill") },
  {
    name: "releases",
    title: "Releases",
    component: lazyExport(() => import("./workflows/explain.tsx"), "ReleasesTab"),
  },
  { name: "add", title: "Add", component: lazyExport(() => import("./workflows/add.tsx"), "AddTitleTab") },
  { name: "rules", title: "Library rules", component: lazyExport(() => import("./rules/card.tsx"), "RulesCard") },
  {
    name: "paths",
    title: "Paths",
    component: lazyExport(() => import("./path-doctor/tab.tsx"), "PathDoctor"),
    worksAlone: true,
  },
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

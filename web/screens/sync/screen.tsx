import { type JSX, Match, Switch } from "solid-js";
import { api } from "../../base/connection/session.ts";
import { createQuery, Loaded } from "../../base/query.tsx";
import { linkTo, route } from "../../base/router.ts";
import { Screen, Tabs } from "../../kit/layout.tsx";
import { FileCard, SuggestionsCard } from "./cards.tsx";
import { SnapshotsCard } from "./snapshots.tsx";

const SECTIONS = { file: "Sync file", suggestions: "Suggestions", snapshots: "Snapshots" };

export function SyncScreen(): JSX.Element {
  const section = (): string => Object.keys(SECTIONS).find((name) => name === route()[1]) ?? "file";
  const status = createQuery(() => api.syncStatus());
  return (
    <Screen title="Sync" about="Keep the formats, profiles and naming of Sonarr and Radarr as a file describes.">
      <Tabs
        label="Sync"
        tabs={Object.entries(SECTIONS).map(([name, title]) => ({ title, href: linkTo("sync", name) }))}
        current={linkTo("sync", section())}
      />
      <Loaded from={status}>
        {(value) => (
          <Switch fallback={<FileCard status={value()} />}>
            <Match when={section() === "suggestions"}>
              <SuggestionsCard status={value()} />
            </Match>
            <Match when={section() === "snapshots"}>
              <SnapshotsCard />
            </Match>
          </Switch>
        )}
      </Loaded>
    </Screen>
  );
}

import FileCog from "lucide-solid/icons/file-cog";
import { type JSX, Show } from "solid-js";
import type { ReplyOf } from "../../../shared/api/route.ts";
import type { SYNC_ROUTES } from "../../../shared/api/sync.ts";
import { api } from "../../base/connection/session.ts";
import { linkTo } from "../../base/router.ts";
import { fieldOnPage } from "../../base/wording.ts";
import { counted, formatNumber, formatTime } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Card } from "../../kit/layout.tsx";
import { Empty, Notice } from "../../kit/notice.tsx";
import { type Column, Table } from "../../kit/table.tsx";
import { SyncReview } from "./review.tsx";

type Status = ReplyOf<typeof SYNC_ROUTES.syncStatus>;

function scheduleText({ mode, hours }: Status): string {
  if (mode === "manual") return "The agent compares only when you ask.";
  const every = hours === 1 ? "Every hour" : `Every ${counted(hours, "hour")}`;
  return mode === "apply"
    ? `${every} the agent applies it.`
    : `${every} the agent compares, and alerts you if an Arr differs.`;
}

export function FileCard(props: { status: Status }): JSX.Element {
  const none = (
    <Card>
      <Empty icon={FileCog} title="No sync file is set">
        <p>
          It can be a Recyclarr, Buildarr or playfit file. Only the settings on the agent's own machine can name it; the
          manual's page on sync shows how.
        </p>
      </Empty>
    </Card>
  );
  return (
    <Show when={props.status.file} fallback={none}>
      <Card
        title={props.status.file}
        about={scheduleText(props.status)}
        actions={
          <Button small href={linkTo("settings", "services")}>
            Schedule
          </Button>
        }
      >
        <Show when={props.status.last}>
          {(last) => (
            <p class="name muted small">
              Last scheduled run, {formatTime(last().time)}: {fieldOnPage(last().summary, last().summaryParts)}
            </p>
          )}
        </Show>
        <SyncReview verb="Apply" ask={(body) => api.syncApply({ body })} />
      </Card>
    </Show>
  );
}

const COLUMNS: Column<Status["suggestions"][number]>[] = [
  { title: "Custom format", names: true, cell: ({ name }) => name },
  { title: "Score", fit: "tight", cell: ({ score }) => formatNumber(score) },
  { title: "Why", fit: "wide", cell: ({ reason }) => reason },
];

export function SuggestionsCard(props: { status: Status }): JSX.Element {
  return (
    <Card
      title="Releases that your devices would need converted"
      about="A release whose picture would be encoded is turned away. One that needs only new sound ranks a little lower."
    >
      <Table
        label="Suggested formats"
        columns={COLUMNS}
        rows={props.status.suggestions}
        empty={<Notice tone="good">Your devices play every kind of release that a name can tell.</Notice>}
      />
      <Show
        when={props.status.instances.length > 0}
        fallback={
          <Notice tone="info" button={{ text: "Add one", href: linkTo("settings", "services") }}>
            There is no Sonarr or Radarr to give these to.
          </Notice>
        }
      >
        <SyncReview verb="Apply" ask={(body) => api.syncSuggest({ body })} />
      </Show>
    </Card>
  );
}

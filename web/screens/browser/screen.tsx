import Download from "lucide-solid/icons/download";
import { createSignal, type JSX, Show } from "solid-js";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { formatBytes } from "../../../shared/base/text/units.ts";
import { action } from "../../base/action.ts";
import { HttpsCard } from "../../base/connection/https-card.tsx";
import { isSignedIn } from "../../base/connection/session.ts";
import { createQuery, Loaded } from "../../base/query.tsx";
import { setTheme, THEMES, theme } from "../../base/theme.ts";
import { capitalised } from "../../base/words.ts";
import { engineCache, fetchAsset } from "../../engines/assets.ts";
import { ENGINES, type Engine } from "../../engines/programs.ts";
import { Button } from "../../kit/button.tsx";
import { Progress } from "../../kit/charts.tsx";
import { Select } from "../../kit/fields.tsx";
import { Card, Screen } from "../../kit/layout.tsx";
import { Failure } from "../../kit/notice.tsx";
import { badgeColumn, type Column, Table } from "../../kit/table.tsx";
import { OcrForAgentCard } from "../../subtitles/ocr-for-agent/card.tsx";
import { installOffer, setInstallOffer } from "./installation.ts";
import { StoredResultsCard } from "./stored-results.tsx";

export function BrowserScreen(): JSX.Element {
  return (
    <Screen title="The app" about="What playfit keeps in this browser, and what it can do here.">
      <Show when={isSignedIn()}>
        <OcrForAgentCard />
      </Show>
      <Show when={isSecureContext} fallback={<HttpsCard />}>
        <OfflineCard />
        <StoredResultsCard />
      </Show>
      <div class="halves">
        <Card
          title="Install"
          about="As an app, playfit has a window of its own, and opens videos from your file manager."
        >
          <Show when={installOffer()} fallback={<p class="muted">{whyNoOffer()}</p>}>
            {(offer) => <Button onClick={() => offer().prompt().finally(setInstallOffer)}>Install playfit</Button>}
          </Show>
        </Card>
        <Card title="Appearance">
          <Select
            label="Theme"
            value={theme()}
            options={THEMES.map((value) => ({ value, label: capitalised(value) }))}
            onChange={setTheme}
          />
        </Card>
      </div>
      <p class="muted">
        playfit is free software. <a href="licenses.txt">Licences of the libraries and engines in this page</a>
      </p>
    </Screen>
  );
}

function whyNoOffer(): string {
  if (matchMedia("(display-mode: standalone)").matches) return "It is installed.";
  return isSecureContext ? "Look for “Install” or “Add to Home Screen” in the browser's menu." : "This needs HTTPS.";
}

type StoredEngine = Engine & { missing: number };

async function listEngines(): Promise<StoredEngine[]> {
  const stored = ((await (await engineCache())?.keys()) ?? []).map(({ url }) => url);
  return ENGINES.map((engine) => ({ ...engine, missing: engine.files.filter((url) => !stored.includes(url)).length }));
}

const COLUMNS: Column<StoredEngine>[] = [
  { title: "Engine", names: true, cell: (engine) => <strong>{engine.name}</strong> },
  { title: "Use", cell: (engine) => engine.use },
  badgeColumn("State", ({ missing, files }) =>
    missing === 0 ? ["good", "Stored"] : ["neutral", missing < files.length ? "Partly stored" : "Not stored yet"],
  ),
];

function OfflineCard(): JSX.Element {
  const engines = createQuery(listEngines, "name");
  const [bytes, setBytes] = createSignal(0);
  const storeAll = action(async () => {
    setBytes(0);
    void navigator.storage?.persist?.();
    for (const url of ENGINES.flatMap(({ files }) => files)) {
      await fetchAsset(url, (count) => setBytes((sum) => sum + count));
      engines.refresh();
    }
    if ((await listEngines()).every(({ missing }) => missing === 0)) return;
    throw new PlayfitError("disk-full", "The browser's storage is full; free some disk space, then try again.");
  });
  const isComplete = (): boolean => engines.value()?.every(({ missing }) => missing === 0) ?? false;
  const button = (
    <Button icon={Download} busy={storeAll.isBusy()} disabled={isComplete()} onClick={storeAll.run}>
      {isComplete() ? "All stored" : "Store all now"}
    </Button>
  );
  return (
    <Card
      title="Work offline"
      about="The page is stored already, and each engine on first use. Together they take about 110 MB."
      actions={button}
    >
      <Loaded from={engines}>{(rows) => <Table label="Engines" columns={COLUMNS} rows={rows()} />}</Loaded>
      <Show when={storeAll.isBusy()}>
        <Progress label="Downloading" detail={formatBytes(bytes())} />
      </Show>
      <Failure message={storeAll.error()} />
    </Card>
  );
}

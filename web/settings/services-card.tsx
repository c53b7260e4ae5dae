import Plus from "lucide-solid/icons/plus";
import { createSignal, For, type JSX, Show } from "solid-js";
import type { ServiceJson } from "../../shared/api/services.ts";
import { PlayfitError } from "../../shared/base/errors.ts";
import { ARR_KINDS, labelOf, MEDIA_SERVER_KINDS, SERVICE_NAMES } from "../../shared/plan/settings/services.ts";
import { announce } from "../base/action.ts";
import { api } from "../base/connection/session.ts";
import { createQuery, Loaded } from "../base/query.tsx";
import { onPage } from "../base/wording.ts";
import { counted } from "../base/words.ts";
import { Button } from "../kit/button.tsx";
import { Checkbox, PasswordField, Select, TextArea, TextField } from "../kit/fields.tsx";
import { Badge, Card } from "../kit/layout.tsx";
import { toast } from "../kit/notice.tsx";
import { type AgentSettings, tableIn, withEntry } from "./agent-settings.ts";
import { EntryDialog, EntryRow, freeName } from "./entry.tsx";
import type { Values } from "./fields.tsx";

type Kind = ServiceJson["kind"];

const TABLES = {
  arr: {
    title: "Sonarr and Radarr",
    add: "Add an Arr",
    kinds: ARR_KINDS,
    secret: "apiKey",
    about: "playfit fixes each import, and tells them of the new file so that they lose nothing.",
  },
  mediaServers: {
    title: "Media servers",
    add: "Add a server",
    kinds: MEDIA_SERVER_KINDS,
    secret: "token",
    about:
      "From Plex, Jellyfin or Emby, playfit learns your players and what they had transcoded. It has the server look again after each change.",
  },
} as const;

const IN_GENERAL = "Under Settings, General.";
const HINTS: Record<Kind, { port: number; key: string }> = {
  sonarr: { port: 8989, key: IN_GENERAL },
  radarr: { port: 7878, key: IN_GENERAL },
  prowlarr: { port: 9696, key: IN_GENERAL },
  plex: { port: 32400, key: "Open any film's Get Info, View XML. The address then ends in X-Plex-Token." },
  jellyfin: { port: 8096, key: "Under Dashboard, API Keys." },
  emby: { port: 8096, key: "Under Manage Server, API Keys." },
};

const SWITCHES = [
  { key: "registerWebhook", label: "Add playfit's webhook to it, so that imports arrive", usual: false },
  { key: "catchUp", label: "Catch up on imports that were missed", usual: true },
  { key: "rename", label: "Have it rename each converted file", usual: false },
];

const importsFiles = (kind: Kind): boolean => kind === "sonarr" || kind === "radarr";

type Props = { of: AgentSettings; table: keyof typeof TABLES };

export function ServicesCard(props: Props): JSX.Element {
  const { title, about, add, kinds } = TABLES[props.table];
  const services = createQuery(() => api.services(), "name");
  const [edited, setEdited] = createSignal<Partial<ServiceJson>>();
  const close = (): void => {
    setEdited();
    services.refresh();
  };
  const register = async (name: string): Promise<void> => {
    const check = await api.registerWebhook({ params: { name } });
    toast(onPage(check), check.ok ? "good" : "danger");
  };
  const button = (
    <Button icon={Plus} onClick={() => setEdited({})}>
      {add}
    </Button>
  );
  return (
    <Card title={title} about={about} actions={button}>
      <Loaded from={services}>
        {(all) => (
          <ul class="stack">
            <For
              each={all().items.filter(({ kind }) => kinds.some((each) => each === kind))}
              fallback={<li class="muted">There is none yet. This is optional.</li>}
            >
              {(service) => (
                <EntryRow
                  name={labelOf(service)}
                  about={[service.url ?? "No address", service.error].filter(Boolean).join(" · ")}
                  test={() => api.checkService({ params: { name: service.name } })}
                  onEdit={
                    service.name in tableIn(props.of.view.saved, props.table) ? () => setEdited(service) : undefined
                  }
                >
                  <Show when={service.waiting > 0}>
                    <Badge tone="warning">{counted(service.waiting, "change")} to tell</Badge>
                  </Show>
                  <Show when={importsFiles(service.kind) && service.url}>
                    <Button small onClick={() => announce(register(service.name))}>
                      Add the webhook
                    </Button>
                  </Show>
                </EntryRow>
              )}
            </For>
          </ul>
        )}
      </Loaded>
      <Show when={edited()} keyed>
        {(service) => (
          <ServiceDialog
            {...props}
            service={service}
            taken={services.value()?.items.map(({ name }) => name) ?? []}
            onClose={close}
          />
        )}
      </Show>
    </Card>
  );
}

function mappingsOf(text: string): Record<string, string> {
  const lines = text.split("\n").filter((line) => line.trim());
  return Object.fromEntries(
    lines.map((line) => {
      const [theirs, ours] = line.split(/=(.*)/, 2).map((side) => side.trim());
      if (theirs && ours) return [theirs, ours];
      throw new PlayfitError("usage", `"${line}" is not a mapping. Write it like /tv = /mnt/media/tv.`);
    }),
  );
}

const mappingText = (map: unknown): string =>
  typeof map === "string"
    ? map.replaceAll(",", "\n")
    : Object.entries(map ?? {})
        .map((pair) => pair.join(" = "))
        .join("\n");

function ServiceDialog(
  props: Props & { service: Partial<ServiceJson>; taken: string[]; onClose(): void },
): JSX.Element {
  const { of, table, service } = props;
  const { kinds, secret, add } = TABLES[table];
  const saved = service.name ? tableIn(of.view.saved, table)[service.name] : undefined;
  const [kind, setKind] = createSignal<Kind>(service.kind ?? kinds[0]);
  const [values, setValues] = createSignal<Values>({ ...saved });
  const [mappings, setMappings] = createSignal(mappingText(saved?.pathMap));
  const change = (key: string, value: unknown): void => void setValues({ ...values(), [key]: value });
  const name = (): string => service.name ?? freeName(kind(), props.taken);
  const entry = (): Values => {
    const [url = "", key = ""] = [values().url, values()[secret]].map((value) => String(value ?? "").trim());
    if (!url || !key) throw new PlayfitError("usage", `Give both the address and the key of ${SERVICE_NAMES[kind()]}.`);
    return {
      ...values(),
      kind: kind(),
      url: url.includes("://") ? url : `http://${url}`,
      pathMap: mappingsOf(mappings()),
    };
  };
  return (
    <EntryDialog
      title={service.name ? labelOf({ name: name(), kind: kind() }) : add}
      test={async () => api.tryService({ body: { name: name(), kind: kind(), settings: entry() } })}
      save={async () => of.save(withEntry(of.view, table, name(), entry()))}
      remove={service.name ? () => of.save(withEntry(of.view, table, name())) : undefined}
      onClose={props.onClose}
    >
      <div class="columns">
        <Select
          label="Kind"
          value={kind()}
          options={kinds.map((value) => ({ value, label: SERVICE_NAMES[value] }))}
          disabled={!!service.name}
          onChange={setKind}
        />
        <TextField
          label="Address"
          hint="As the agent reaches it."
          placeholder={`http://nas:${HINTS[kind()].port}`}
          value={String(values().url ?? "")}
          onInput={(url) => change("url", url)}
        />
      </div>
      <PasswordField
        label={kind() === "plex" ? "Token" : "API key"}
        isNew
        hint={HINTS[kind()].key}
        value={String(values()[secret] ?? "")}
        onInput={(key) => change(secret, key)}
      />
      <TextArea
        label="Path mappings"
        hint="Only where it sees the films under another path than the agent does. One on each line: its folder = the agent's."
        placeholder="/tv = /mnt/media/tv"
        value={mappings()}
        onInput={setMappings}
      />
      <Show when={importsFiles(kind())}>
        <div>
          <For each={SWITCHES}>
            {({ key, label, usual }) => (
              <Checkbox
                label={label}
                checked={Boolean(values()[key] ?? usual)}
                onChange={(wanted) => change(key, wanted)}
              />
            )}
          </For>
        </div>
      </Show>
    </EntryDialog>
  );
}

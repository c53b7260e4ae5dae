import { createMemo, createSignal, type JSX } from "solid-js";
import { REPACK_CONTAINERS, type RepackContainer } from "../../../../shared/convert/tidy/report.ts";
import { containerName } from "../../../../shared/media/containers/containers.ts";
import { api } from "../../../base/connection/session.ts";
import { counted } from "../../../base/words.ts";
import { Select, TextField } from "../../../kit/fields.tsx";
import { Card } from "../../../kit/layout.tsx";
import { ChoreCard } from "./chore-card.tsx";

/** The chores, for the library whose folder is `root`. */
export function ChoreCards(props: { root: string }): JSX.Element {
  const [within, setWithin] = createSignal("");
  const [to, setTo] = createSignal<RepackContainer>("mkv");
  const [from, setFrom] = createSignal("");
  const [languages, setLanguages] = createSignal("");
  const path = createMemo(() => (within().startsWith(props.root) ? within() : `${props.root}/${within()}`).trim());
  return (
    <>
      <Card>
        <TextField
          label="Only this folder"
          placeholder="The whole library"
          hint={`A folder in ${props.root}`}
          value={within()}
          onInput={setWithin}
        />
      </Card>
      <ChoreCard
        title="Change the container"
        about="Picture and sound are copied untouched, and a file that would lose a track is left as it is. Each file is a job that you can undo."
        request={{ path: path(), to: to(), from: from() }}
        ask={(body) => api.tidyContainer({ body })}
        runLabel={(count) => `Queue ${counted(count, "job")}`}
      >
        <div class="columns">
          <Select
            label="New container"
            value={to()}
            options={REPACK_CONTAINERS.map((value) => ({ value, label: containerName(value) }))}
            onChange={setTo}
          />
          <TextField
            label="Only these extensions"
            placeholder="All others"
            hint="Such as avi, mov"
            value={from()}
            onInput={setFrom}
          />
        </div>
      </ChoreCard>
      <ChoreCard
        title="Copy subtitles out of Subs folders"
        about="The best file of each language goes beside its video, named as Plex and Jellyfin expect. Nothing is overwritten or removed."
        request={{ path: path(), languages: languages() }}
        ask={(body) => api.tidySubs({ body })}
        runLabel={(count) => `Copy ${counted(count, "file")}`}
      >
        <TextField
          label="Languages"
          placeholder="Those that the library keeps, else English"
          hint="Such as en, de, pt-BR"
          value={languages()}
          onInput={setLanguages}
        />
      </ChoreCard>
      <ChoreCard
        title="Place .parts files"
        about="Says which download each of a torrent client's .parts files belongs to, by the time of its creation. It changes nothing."
        request={{ path: path() }}
        ask={(body) => api.tidyParts({ body })}
      />
    </>
  );
}

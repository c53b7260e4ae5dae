import { createSignal, For, Show } from "solid-js";
import { stemOf } from "../../shared/base/paths/names.ts";
import { formatBytes } from "../../shared/base/text/units.ts";
import { LARGEST_SUBTITLE_FILE, readSubtitles, type Subtitles } from "../../shared/media/subtitles/read.ts";
import { formatOf } from "../../shared/media/subtitles/sniff.ts";
import { counted } from "../base/words.ts";
import { blobSource } from "../engines/bytes/blob-source.ts";
import { TextField } from "../kit/fields.tsx";
import { Notice } from "../kit/notice.tsx";
import { Downloads } from "../subtitles/downloads.tsx";
import type { FileTask } from "./task-list.ts";
import { TaskCard } from "./view.tsx";

/** A file that is text already, in any format and character set, becomes clean UTF-8. */
export function textSubtitlesTask(file: File): FileTask {
  const [read, setRead] = createSignal<Subtitles>();
  const [frameRate, setFrameRate] = createSignal("");
  const [countsFrames, setCountsFrames] = createSignal(false);
  return {
    need: () => (read() ? "nothing" : "work"),
    verb: () => "Read subtitles",
    async work() {
      const bytes = await blobSource(file).read(0, LARGEST_SUBTITLE_FILE + 1);
      setCountsFrames(formatOf(bytes) === "microdvd");
      setRead(readSubtitles(bytes, { frameRate: frameRate() ? Number(frameRate().replace(",", ".")) : undefined }));
    },
    view: (listed) => (
      <TaskCard listed={listed} name={file.name} about={`Text subtitles · ${formatBytes(file.size)}`}>
        <Show when={!read() && countsFrames()}>
          <div class="columns">
            <TextField label="Frame rate" placeholder="23.976" value={frameRate()} onInput={setFrameRate} />
          </div>
        </Show>
        <Show when={read()} keyed>
          {({ cues, warnings, encoding }) => (
            <>
              <Notice tone={warnings.length > 0 ? "warning" : "good"}>
                <p>
                  {counted(cues.length, "cue")}, now in UTF-8
                  {encoding && ` (read as ${encoding})`}.
                </p>
                <For each={warnings}>{(warning) => <p>{warning}</p>}</For>
              </Notice>
              <div class="row">
                <Downloads stem={stemOf(file.name)} cues={() => cues} />
              </div>
            </>
          )}
        </Show>
      </TaskCard>
    ),
  };
}

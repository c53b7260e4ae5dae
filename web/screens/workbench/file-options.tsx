import ListVideo from "lucide-solid/icons/list-video";
import { type JSX, Show } from "solid-js";
import { readChapterLines } from "../../../shared/convert/mux/chapter-files.ts";
import { chapterTime } from "../../../shared/convert/mux/chapters.ts";
import { parseSplit, parseUid } from "../../../shared/convert/mux/notation.ts";
import type { MuxPlan } from "../../../shared/convert/mux/plan.ts";
import { announce } from "../../base/action.ts";
import { Checkbox, type Option, Select, TextField } from "../../kit/fields.tsx";
import { FileButton } from "../../kit/file-button.tsx";
import { Card, Disclosure } from "../../kit/layout.tsx";
import type { MuxDraft } from "./draft.ts";
import { loadChapters } from "./dropped-files.ts";
import { ParsedField } from "./parsed-field.tsx";

type Props = { draft: MuxDraft; plan: MuxPlan };

const CONTAINERS: Option[] = [
  { value: "mkv", label: "MKV" },
  { value: "mp4", label: "MP4" },
];

export function Chapters(props: Props): JSX.Element {
  const { draft } = props;
  const actions = (
    <FileButton icon={ListVideo} onFiles={([file]) => file && announce(loadChapters(draft, file))}>
      Load a chapter file
    </FileButton>
  );
  return (
    <Card title="Chapters" about="A time and a title on each line." actions={actions}>
      <ParsedField
        draft={draft}
        label="Chapter list"
        lines
        placeholder="00:00:00 Opening"
        check={readChapterLines}
        text={(draft.settings().chapters ?? props.plan.chapters)
          .map(({ start, title }) => `${chapterTime(start)} ${title}`)
          .join("\n")}
        onChange={(text) => draft.change({ chapters: readChapterLines(text) })}
      />
    </Card>
  );
}

export function OutputOptions(props: Props & { children?: JSX.Element }): JSX.Element {
  const { draft } = props;
  const stem = (): string => draft.settings().output.replace(/\.\w+$/, "");
  const uid = (key: "previousUid" | "nextUid", label: string): JSX.Element => (
    <ParsedField
      draft={draft}
      label={label}
      check={parseUid}
      text={draft.settings()[key]}
      hint="32 hexadecimal digits, or 16 bytes as mkvinfo prints them."
      onChange={(text) => draft.change({ [key]: text || undefined })}
    />
  );
  return (
    <Card title="The result">
      <div class="halves">
        <TextField
          label="File name"
          small
          value={stem()}
          onInput={(name) => draft.change({ output: name + draft.settings().output.slice(stem().length) })}
        />
        <Select
          label="Container"
          small
          options={CONTAINERS}
          value={props.plan.result.container}
          onChange={(to) => draft.change({ output: `${stem()}.${to}` })}
        />
        <TextField
          label="Title"
          small
          value={draft.settings().title ?? props.plan.result.title ?? ""}
          onInput={(title) => draft.change({ title })}
        />
        <ParsedField
          draft={draft}
          label="Split after"
          placeholder="One file"
          check={parseSplit}
          text={draft.settings().split}
          hint="A size such as 700M, or a time such as 01:20:00 or 1800s."
          onChange={(split) => draft.change({ split: split || undefined })}
        />
      </div>
      <Show when={draft.settings().split}>
        <Checkbox
          label="Link the parts"
          hint="Their times then run on from one to the next. Unlinked, each starts at zero, which suits Plex and Jellyfin."
          checked={draft.settings().link === true}
          onChange={(link) => draft.change({ link: link || undefined })}
        />
      </Show>
      {props.children}
      <Disclosure title="Link to other files">
        <div class="halves">
          {uid("previousUid", "Previous segment UID")}
          {uid("nextUid", "Next segment UID")}
        </div>
      </Disclosure>
    </Card>
  );
}

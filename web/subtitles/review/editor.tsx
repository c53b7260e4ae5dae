import { RemoveButton } from "../../kit/button.tsx";
import "./review.css";
import SearchX from "lucide-solid/icons/search-x";
import { createMemo, createSignal, For, type JSX, onMount, Show, untrack } from "solid-js";
import { correctedCues } from "../../../shared/media/ocr/corrections.ts";
import { Select, TextField } from "../../kit/fields.tsx";
import { Badge, Card } from "../../kit/layout.tsx";
import { Empty } from "../../kit/notice.tsx";
import { PAGE_SIZE, Pager } from "../../kit/table.tsx";
import { doubtsLeft, doubtsOf } from "../transcripts.ts";
import { CueRow, type EditorProps } from "./cue-row.tsx";

const ORDERS = [
  { value: "doubt", label: "Doubtful cues first" },
  { value: "time", label: "By time" },
] as const;

/** Each picture beside its text. The order holds while cues are corrected, so that no row moves under the cursor. */
export function Editor(props: EditorProps): JSX.Element {
  const { reading } = props.review;
  const [order, setOrder] = createSignal<(typeof ORDERS)[number]["value"]>("doubt");
  const [search, setSearch] = createSignal("");
  const [offset, setOffset] = createSignal(0);
  const numbers = createMemo(() => {
    const all = new Set([...(order() === "doubt" ? doubtsOf(reading) : []), ...reading.cues.keys()]);
    const wanted = search().trim().toLowerCase();
    const texts = wanted
      ? correctedCues(
          reading,
          untrack(() => props.corrections),
        )
      : [];
    setOffset(0);
    return [...all].filter((number) => !wanted || texts[number]?.text.toLowerCase().includes(wanted));
  });
  const areas = new Map<number, HTMLTextAreaElement>();
  const focus = (place: number): void => {
    const number = numbers()[place];
    if (number === undefined) return;
    setOffset(place - (place % PAGE_SIZE));
    areas.get(number)?.focus();
  };
  onMount(() => matchMedia("(pointer: fine)").matches && setTimeout(() => focus(0)));
  const left = createMemo(() => doubtsLeft(reading, props.corrections));

  return (
    <Card>
      <div class="row bottom">
        <div class="grow">
          <TextField label="Find text" type="search" value={search()} onInput={setSearch} />
        </div>
        <Select label="Order" value={order()} options={ORDERS} onChange={setOrder} />
      </div>
      <div class="row spread">
        <div class="row" role="status">
          <Badge tone={left() > 0 ? "warning" : "good"}>{left() || "None"} in doubt</Badge>
          <Shapes {...props} />
        </div>
        <p class="muted small keys">
          <kbd>Enter</kbd> accept · <kbd>↑</kbd> <kbd>↓</kbd> move · <kbd>Ctrl Enter</kbd> correct the shape in the
          whole track · <kbd>Shift Enter</kbd> new line · <kbd>Esc</kbd> as it was read
        </p>
      </div>
      <Show when={numbers().length > 0} fallback={<Empty icon={SearchX} title="No cue has that text" />}>
        <ol aria-label="Cues">
          <For each={numbers().slice(offset(), offset() + PAGE_SIZE)}>
            {(number) => (
              <CueRow
                of={props}
                number={number}
                ref={(area) => areas.set(number, area)}
                onMove={(by) => focus(numbers().indexOf(number) + by)}
              />
            )}
          </For>
        </ol>
      </Show>
      <Pager offset={offset()} total={numbers().length} onMove={focus} />
    </Card>
  );
}

/** The shapes that were corrected in the whole track, each of which can be taken back. */
function Shapes(props: EditorProps): JSX.Element {
  const tokens = props.review.reading.cues.flatMap(({ lines }) => lines.flat());
  const takeBack = (glyph: number): void => {
    const { [glyph]: _, ...glyphs } = props.corrections.glyphs;
    props.onChange({ ...props.corrections, glyphs });
  };
  return (
    <For each={Object.keys(props.corrections.glyphs).map(Number)}>
      {(glyph) => {
        const from = tokens.find((token) => token.glyph === glyph)?.text;
        const change = (): string => `“${from}” as “${props.corrections.glyphs[glyph]}”`;
        return (
          <Badge tone="info">
            {change()}
            <RemoveButton label={`Stop reading ${change()}`} onClick={() => takeBack(glyph)} />
          </Badge>
        );
      }}
    </For>
  );
}

import FileUp from "lucide-solid/icons/file-up";
import { createSignal, type JSX, onCleanup, Show } from "solid-js";

type DropZoneProps = { title: string; hint: string; compact?: boolean; onFiles(files: File[]): void };

/** While it is shown, the whole window takes a drop, since a near miss would make the browser leave the page. */
export function DropZone(props: DropZoneProps): JSX.Element {
  const [isDragging, setDragging] = createSignal(false);
  const listening = new AbortController();
  onCleanup(() => listening.abort());
  const follow = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    setDragging(event.type === "dragover");
    if (event.type === "drop") props.onFiles([...event.dataTransfer.files]);
  };
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    document.addEventListener(type, follow, { signal: listening.signal });
  }
  return (
    <label class="drop-zone" data-compact={props.compact || undefined} data-dragging={isDragging() || undefined}>
      <FileUp size={props.compact ? 18 : 40} />
      <strong>{props.title}</strong>
      <Show when={!props.compact}>
        <span class="muted">{props.hint}</span>
      </Show>
      <input
        type="file"
        multiple
        title=""
        data-testid="file-input"
        onChange={({ currentTarget: input }) => {
          props.onFiles([...(input.files ?? [])]);
          // Otherwise the same file could not be chosen again.
          input.value = "";
        }}
      />
    </label>
  );
}

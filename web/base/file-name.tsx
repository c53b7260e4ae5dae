import { type JSX, Show } from "solid-js";
import { folderOf, nameOf } from "../../shared/base/paths/names.ts";
import { Button } from "../kit/button.tsx";
import { library } from "./connection/live.ts";

/** A file's name, which may open its details, above its folder from the library down. */
export function FileName(props: { path: string; onClick?(): void }): JSX.Element {
  const folder = (): string => {
    const root = library()?.libraries.find(({ path }) => props.path.startsWith(path))?.path;
    return folderOf(props.path).slice(root ? folderOf(root).length + 1 : 0);
  };
  return (
    <div>
      <Show when={props.onClick} fallback={<strong class="name">{nameOf(props.path)}</strong>}>
        <Button look="link" onClick={props.onClick}>
          <span class="name">{nameOf(props.path)}</span>
        </Button>
      </Show>
      <div class="name muted small">{folder()}</div>
    </div>
  );
}

import { type JSX, Match, Show, Switch } from "solid-js";
import { PlayfitError } from "../../shared/base/errors.ts";
import { formatBytes } from "../../shared/base/text/units.ts";
import { announce } from "../base/action.ts";
import {
  CAN_PICK_FOLDER,
  LARGEST_IN_MEMORY,
  pickedFolder,
  pickFolder,
  REACHES_DISK,
  ranOutOfRoom,
  setPickedFolder,
} from "../engines/storage/room.ts";
import { Button } from "../kit/button.tsx";
import { Notice } from "../kit/notice.tsx";

/** Firefox gives a site at most 10 GiB until the user allows it persistent storage. */
async function allowMoreStorage(): Promise<void> {
  if (await navigator.storage.persist()) return;
  throw new PlayfitError("refused", "The browser gives no more storage; use the agent or the command line instead.");
}

/** Where a large result will be written, and the way to change that. */
export function ResultPlace(props: { bytes: number; isBusy: boolean }): JSX.Element {
  const button = (text: string, onClick: () => void): JSX.Element => (
    <Button small disabled={props.isBusy} onClick={onClick}>
      {text}
    </Button>
  );
  const more = (): JSX.Element => (
    <Show
      when={CAN_PICK_FOLDER}
      fallback={button("Allow more storage", () => announce(allowMoreStorage(), "The browser allows it."))}
    >
      {button("Choose a folder", () => announce(pickFolder()))}
    </Show>
  );
  return (
    <Switch>
      <Match when={pickedFolder()}>
        {(folder) => (
          <Notice tone="info" actions={[more(), button("Use the browser's storage", () => setPickedFolder())]}>
            The result goes into “{folder().name}” once it has passed its checks, and replaces nothing there. Until then
            it needs up to {formatBytes(2 * props.bytes)} of that disk.
          </Notice>
        )}
      </Match>
      <Match when={REACHES_DISK && (props.bytes > LARGEST_IN_MEMORY || ranOutOfRoom())}>
        <Notice tone="info" actions={more()}>
          The work takes {formatBytes(props.bytes)} of the browser's storage, on the disk that the browser is on. Saving
          the result makes a copy of it.
        </Notice>
      </Match>
    </Switch>
  );
}

import Trash from "lucide-solid/icons/trash";
import Undo2 from "lucide-solid/icons/undo-2";
import { createSignal, type JSX, Show } from "solid-js";
import type { OriginalJson, TrashJson } from "../../../shared/api/trash.ts";
import { folderOf, nameOf } from "../../../shared/base/paths/names.ts";
import { formatBytes } from "../../../shared/base/text/units.ts";
import { changeInWords } from "../../../shared/convert/trash/change.ts";
import { action } from "../../base/action.ts";
import { api } from "../../base/connection/session.ts";
import { createPagedQuery, createQuery, Loaded, QueryTable } from "../../base/query.tsx";
import { linkTo } from "../../base/router.ts";
import { onPage } from "../../base/wording.ts";
import { counted, formatTime } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Dialog } from "../../kit/dialog.tsx";
import { Badge, Card, TextLines } from "../../kit/layout.tsx";
import { Empty, Failure, Notice, toast } from "../../kit/notice.tsx";
import type { Column } from "../../kit/table.tsx";
import { UndoDialog } from "./undo-dialog.tsx";

const whyChanged = (isEdit = false): string => `It ${changeInWords(isEdit)}.`;

const sizeOf = ({ total, bytes }: Pick<TrashJson, "total" | "bytes">): string =>
  `${counted(total, "original")}, ${formatBytes(bytes)}`;

/** The originals that an undo can bring back. */
export function TrashCard(): JSX.Element {
  const trash = createPagedQuery((page) => api.trash({ query: page }));
  const [undoing, setUndoing] = createSignal<OriginalJson>();
  const [deleting, setDeleting] = createSignal<{ only?: OriginalJson }>();
  const close = (): void => {
    setUndoing();
    setDeleting();
    trash.refresh();
  };
  const buttons = (original: OriginalJson): JSX.Element => (
    <div class="row">
      <Show when={original.undoable}>
        <Button icon={Undo2} label={`Undo ${nameOf(original.path)}`} small onClick={() => setUndoing(original)}>
          Undo
        </Button>
      </Show>
      <Button
        icon={Trash}
        label={`Delete ${nameOf(original.path)}`}
        small
        onClick={() => setDeleting({ only: original })}
      />
    </div>
  );
  const columns: Column<OriginalJson>[] = [
    {
      title: "Original",
      names: true,
      cell: ({ path }) => <TextLines of={[nameOf(path)]} notes={[folderOf(path)]} />,
    },
    { title: "Size", fit: "tight", cell: ({ bytes }) => <span class="figures small">{formatBytes(bytes)}</span> },
    { title: "Undo", cell: (original) => <UndoLasts original={original} /> },
    { title: "Actions", bare: true, fit: "tight", cell: buttons },
  ];
  const held = (): TrashJson | undefined => (trash.value()?.total ? trash.value() : undefined);
  const actions = (
    <>
      <Button href={linkTo("settings", "work")} look="quiet">
        Set limits
      </Button>
      <Show when={held()}>
        <Button icon={Trash} onClick={() => setDeleting({})}>
          Empty the trash
        </Button>
      </Show>
    </>
  );
  return (
    <Card title="The trash" about={<Show when={held()}>{(all) => <>{sizeOf(all())}</>}</Show>} actions={actions}>
      <Show when={trash.value()?.changed}>
        {(count) => (
          <Notice tone="warning">
            {counted(count(), "original")} changed in the trash. Such a one never expires, so bring it back or delete
            it.
          </Notice>
        )}
      </Show>
      <Show when={trash.value()?.unreachable[0]}>
        {(folder) => (
          <Notice tone="warning">
            The trash of {counted(trash.value()?.unreachable.length ?? 0, "folder")}, such as{" "}
            <span class="name">“{folder()}”</span>, is out of reach and is not counted. Check that its disk is mounted.
          </Notice>
        )}
      </Show>
      <QueryTable
        label="Originals"
        columns={columns}
        from={trash}
        empty={<Empty icon={Trash} title="The trash is empty" />}
      />
      <Show when={undoing()} keyed>
        {({ id, path, result }) => (
          <UndoDialog
            original={path}
            result={result}
            undo={() => api.undoOriginal({ params: { id } })}
            onClose={close}
          />
        )}
      </Show>
      <Show when={deleting()} keyed>
        {({ only }) => <DeleteDialog only={only} onClose={close} />}
      </Show>
    </Card>
  );
}

function UndoLasts(props: { original: OriginalJson }): JSX.Element {
  const notes = (): (string | false | null)[] => {
    const { edit, changed, undoProblem } = props.original;
    return [
      edit && "Only what an edit changed is kept.",
      changed && whyChanged(edit),
      undoProblem && onPage(undoProblem),
    ];
  };
  return (
    <div class="stack tight">
      <div class="row">
        <Show when={props.original.expiresAt} fallback={<Badge tone="warning">Changed, never expires</Badge>}>
          {(time) => (
            <span class="small">
              {props.original.undoable ? "Undo until" : "Kept until"} {formatTime(time())}
            </span>
          )}
        </Show>
      </div>
      <Show when={notes().some(Boolean)}>
        <TextLines notes={notes()} />
      </Show>
    </div>
  );
}

/** Deletes exactly those that it has counted, and none that a job adds while it is open. */
function DeleteDialog(props: { only?: OriginalJson; onClose(): void }): JSX.Element {
  const { only } = props;
  const includeChanged = only?.changed === true;
  const planned = createQuery(() => api.emptyTrash({ body: { ids: only && [only.id], includeChanged } }));
  const ids = (): string[] => planned.value()?.items.flatMap(({ id, reason }) => (reason ? [] : id)) ?? [];
  const remove = action(async () => {
    const { items, bytes } = await api.emptyTrash({ body: { ids: ids(), includeChanged, apply: true } });
    const kept = items.flatMap(({ path, reason }) => (reason ? `“${nameOf(path)}” stays. ${onPage(reason)}` : []));
    const deleted = `Deleted ${sizeOf({ total: items.length - kept.length, bytes })}.`;
    toast([deleted, ...kept.slice(0, 1)].join(" "), kept[0] ? "warning" : "good");
    props.onClose();
  });
  const actions = (
    <Button look="danger" busy={remove.isBusy()} disabled={ids().length === 0} onClick={remove.run}>
      Delete for good
    </Button>
  );
  return (
    <Dialog
      title={only ? `Delete ${nameOf(only.path)}?` : "Empty the trash?"}
      actions={actions}
      onClose={props.onClose}
    >
      <Loaded from={planned}>
        {(plan) => (
          <>
            <p>
              This deletes {sizeOf({ total: ids().length, bytes: plan().bytes })}. The converted films stay, and can no
              longer be undone.
            </p>
            <Show when={includeChanged}>
              <Notice tone="warning">{whyChanged(only?.edit)}</Notice>
            </Show>
            <Show when={plan().total > ids().length}>
              <Notice tone="info">
                It keeps {counted(plan().total - ids().length, "original")} that changed in the trash. Such a one has a
                button of its own.
              </Notice>
            </Show>
          </>
        )}
      </Loaded>
      <Failure message={remove.error()} />
    </Dialog>
  );
}

import Layers from "lucide-solid/icons/layers";
import type { JSX } from "solid-js";
import { nameOf } from "../../shared/base/paths/names.ts";
import { action, announce } from "../base/action.ts";
import { api } from "../base/connection/session.ts";
import { goTo } from "../base/router.ts";
import { Button } from "../kit/button.tsx";
import { toast } from "../kit/notice.tsx";

async function makeInstead(path: string): Promise<void> {
  const { version, isNew, folder } = await api.makeVersionInstead({ body: { path } });
  const place = folder ? `in ${folder}` : "beside the film";
  const added = isNew ? " This version is new, and you can change it under Settings, Versions." : "";
  toast(`The version “${version}” is queued, and goes ${place}. The original stays as it is.${added}`, "good", true);
  goTo("queue");
}

export function VersionInsteadButton(props: { path: string; small?: boolean }): JSX.Element {
  const make = action(() => announce(makeInstead(props.path)));
  const text = (): string => (props.small ? "Make a version" : "Make a version instead");
  return (
    <Button
      icon={Layers}
      label={props.small ? `${text()} of ${nameOf(props.path)}` : undefined}
      small={props.small}
      busy={make.isBusy()}
      onClick={make.run}
    >
      {text()}
    </Button>
  );
}

import Copy from "lucide-solid/icons/copy";
import type { JSX } from "solid-js";
import { Button } from "./button.tsx";
import { toast } from "./notice.tsx";

export function Code(props: { label: string; text: string }): JSX.Element {
  const shown = (<pre tabindex={props.text.includes("\n") ? 0 : undefined}>{props.text}</pre>) as HTMLElement;
  const copy = async (): Promise<void> => {
    getSelection()?.selectAllChildren(shown);
    // Without HTTPS there is no clipboard object, but the old command still works.
    const copied = await (navigator.clipboard?.writeText(props.text).then(
      () => true,
      () => false,
    ) ?? document.execCommand("copy"));
    toast(copied ? "Copied." : "It is selected; copy it with the keyboard.", copied ? "good" : "info");
  };
  return (
    <div class="code">
      {shown}
      <Button icon={Copy} label={`Copy ${props.label}`} look="quiet" small onClick={copy} />
    </div>
  );
}

import type { JSX } from "solid-js";
import { Button } from "./button.tsx";
import type { Icon } from "./tone.ts";

type FileButtonProps = { icon: Icon; children: string; multiple?: boolean; onFiles(files: File[]): void };

export function FileButton(props: FileButtonProps): JSX.Element {
  const choose = (): void => {
    const input = Object.assign(document.createElement("input"), { type: "file", multiple: Boolean(props.multiple) });
    input.addEventListener("change", () => props.onFiles([...(input.files ?? [])]));
    input.click();
  };
  return (
    <Button icon={props.icon} small onClick={choose}>
      {props.children}
    </Button>
  );
}

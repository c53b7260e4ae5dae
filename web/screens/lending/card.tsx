import { type JSX, Show } from "solid-js";
import { Loaded, remote } from "../../base/remote.tsx";
import { counted } from "../../base/words.ts";
import { findAdapter } from "../../engines/ocr/adapter.ts";
import { Checkbox } from "../../kit/fields.tsx";
import { Badge, Card } from "../../kit/layout.tsx";
import { Failure } from "../../kit/notice.tsx";
import { isOffered, lendingProblem, linesRead, startLending, stopLending } from "./lend.ts";
import { isLending } from "./state.ts";

const NO_GPU = isSecureContext
  ? "This browser offers no GPU, so it would lend its processor."
  : "Without HTTPS a page gets no GPU, so it would lend its processor.";

export function LendingCard(): JSX.Element {
  const adapter = remote(findAdapter);
  const state = (
    <Show when={isLending()}>
      <Badge tone={isOffered() ? "good" : "warning"}>
        {isOffered() ? `Ready, ${counted(linesRead(), "line")} read` : "Connecting…"}
      </Badge>
    </Show>
  );
  return (
    <Card
      title="Lend this GPU"
      about="While this tab is open, it reads picture subtitles for the agent. Close it at any time, and the agent goes on by itself."
      actions={state}
    >
      <Loaded from={adapter}>
        {(kind) => (
          <Checkbox
            label="Take the agent's OCR work"
            hint={kind() === "real" ? "This browser has a GPU that it can use." : NO_GPU}
            checked={isLending()}
            onChange={(lends) => (lends ? startLending(kind() === "real") : stopLending())}
          />
        )}
      </Loaded>
      <Failure message={isLending() ? lendingProblem() : undefined} />
    </Card>
  );
}

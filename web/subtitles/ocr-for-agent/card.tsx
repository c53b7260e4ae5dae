import { type JSX, Show } from "solid-js";
import { createQuery, Loaded } from "../../base/query.tsx";
import { counted } from "../../base/words.ts";
import { findAdapter } from "../../engines/ocr/adapter.ts";
import { Checkbox } from "../../kit/fields.tsx";
import { Badge, Card } from "../../kit/layout.tsx";
import { Failure } from "../../kit/notice.tsx";
import { isOffered, linesRead, servingError, startServingOcr, stopServingOcr } from "./serve.ts";
import { isServingOcr } from "./state.ts";

const NO_GPU = isSecureContext
  ? "This browser offers no GPU, so it would lend its processor."
  : "Without HTTPS a page gets no GPU, so it would lend its processor.";

export function OcrForAgentCard(): JSX.Element {
  const adapter = createQuery(findAdapter);
  const state = (
    <Show when={isServingOcr()}>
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
            checked={isServingOcr()}
            onChange={(isOn) => (isOn ? startServingOcr(kind() === "real") : stopServingOcr())}
          />
        )}
      </Loaded>
      <Failure message={isServingOcr() ? servingError() : undefined} />
    </Card>
  );
}

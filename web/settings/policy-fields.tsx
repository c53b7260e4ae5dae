import { type JSX, Show } from "solid-js";
import { policyShape } from "../../shared/plan/settings/policy.ts";
import { Disclosure } from "../kit/layout.tsx";
import { type FieldsProps, SettingFields } from "./fields.tsx";
import { LossField } from "./loss-field.tsx";

const USUAL = ["container", "videoQuality", "surround", "keepAudio", "keepSubtitles", "subMode"];

type PolicyProps = Omit<FieldsProps, "keys"> & {
  /** The original is kept, so a loss of quality needs no consent. */
  makesCopy?: boolean;
};

/** What a file must become: the few settings that most people change, then the rest. */
export function PolicyFields(props: PolicyProps): JSX.Element {
  const rest = Object.keys(policyShape).filter((key) => ![...USUAL, "allowLoss", "allowQualityLoss"].includes(key));
  return (
    <>
      <SettingFields {...props} keys={USUAL} />
      <Show when={!props.makesCopy}>
        <LossField {...props} />
        <SettingFields {...props} keys={["allowQualityLoss"]} />
      </Show>
      <Disclosure title="More options">
        <SettingFields
          {...props}
          keys={props.makesCopy ? [...rest.filter((key) => key !== "rewriteLinked"), "ocrDefaultLanguage"] : rest}
        />
      </Disclosure>
    </>
  );
}

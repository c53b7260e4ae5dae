import type { ComponentProps, JSX } from "solid-js";
import { policyShape } from "../../shared/plan/settings/policy.ts";
import { Disclosure } from "../kit/layout.tsx";
import { SettingFields } from "./fields.tsx";

const USUAL = ["container", "videoQuality", "surround", "keepAudio", "keepSubtitles", "subMode"];

type PolicyProps = Omit<ComponentProps<typeof SettingFields>, "keys"> & {
  /** The original is kept, so a loss of quality needs no consent. */
  makesCopy?: boolean;
};

/** What a file must become: the few settings that most people change, then the rest. */
export function PolicyFields(props: PolicyProps): JSX.Element {
  const rest = Object.keys(policyShape).filter((key) => !USUAL.includes(key) && key !== "allowQualityLoss");
  return (
    <>
      <SettingFields {...props} keys={props.makesCopy ? USUAL : [...USUAL, "allowQualityLoss"]} />
      <Disclosure title="More options">
        <SettingFields {...props} keys={props.makesCopy ? [...rest, "ocrDefaultLanguage"] : rest} />
      </Disclosure>
    </>
  );
}

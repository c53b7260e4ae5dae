import MonitorPlay from "lucide-solid/icons/monitor-play";
import { type JSX, lazy, Show, Suspense } from "solid-js";
import { formatBytes } from "../../../shared/base/text/units.ts";
import { DEFAULT_DEVICES } from "../../../shared/plan/devices/catalog/catalog.ts";
import { linkTo } from "../../base/router.ts";
import { LARGEST_IN_MEMORY, REACHES_DISK } from "../../engines/storage/room.ts";
import { Button } from "../../kit/button.tsx";
import { Card, Disclosure, Screen } from "../../kit/layout.tsx";
import { Loading } from "../../kit/notice.tsx";
import { DevicePicker, withChoice } from "../../settings/devices/picker.tsx";
import { THIS_BROWSER } from "../../settings/devices/this-browser.ts";
import { usable } from "../../settings/fields.tsx";
import { TaskDropZone, Tasks } from "../../tasks/view.tsx";
import { devices, OWN_DEVICES, options, receiverProblem, setDevices, setOptions } from "./choices.ts";
import { converting } from "./tasks.ts";

const PolicyFields = lazy(async () => ({ default: (await import("../../settings/policy-fields.tsx")).PolicyFields }));

const SIZES = REACHES_DISK
  ? "A film of any size can get new sound or a new container here."
  : `Over plain HTTP, videos up to ${formatBytes(LARGEST_IN_MEMORY)} are converted here. Larger ones are still planned, and their subtitles read.`;

export function ConvertScreen(): JSX.Element {
  const changed = (): number => Object.keys(usable(options())).length;
  return (
    <Screen
      title="Make it play everywhere"
      about="See why a video will not play on your devices, and fix it with the least change. The work is done in this browser."
    >
      <TaskDropZone list={converting} title="Drop videos or subtitle files here, or choose them" hint={SIZES} />
      <Card>
        <div class="row">
          <h2>Play on</h2>
          <DevicePicker
            value={devices()}
            custom={OWN_DEVICES}
            onChange={(ids) => setDevices(ids.length > 0 ? ids : DEFAULT_DEVICES)}
          >
            <Show when={THIS_BROWSER in OWN_DEVICES && !devices().includes(THIS_BROWSER)}>
              <Button icon={MonitorPlay} small onClick={() => setDevices(withChoice(devices(), THIS_BROWSER))}>
                This browser
              </Button>
            </Show>
          </DevicePicker>
        </div>
        <Disclosure title={changed() > 0 ? `Options (${changed()} changed)` : "Options"}>
          <Suspense fallback={<Loading />}>
            <PolicyFields
              makesCopy
              values={options()}
              problemWith={(key) => (key === "passthrough" ? receiverProblem() : undefined)}
              onChange={(key, value) => setOptions({ ...options(), [key]: value })}
            />
          </Suspense>
          <div>
            <Button small disabled={changed() === 0} onClick={() => setOptions({})}>
              Reset options
            </Button>
          </div>
        </Disclosure>
      </Card>
      <Tasks list={converting} />
      <Show when={converting.tasks().length === 0}>
        <Highlights />
      </Show>
    </Screen>
  );
}

function Highlights(): JSX.Element {
  return (
    <>
      <div class="columns">
        <Card
          title="It says why"
          about="Each change names the device and the limit behind it, before any work starts."
        />
        <Card
          title="The least change"
          about="Whatever plays already is copied untouched, so most files keep their picture."
        />
        <Card
          title="Checked afterwards"
          about="Every packet of the result is counted against the original before you get it."
        />
      </div>
      <Show when={!isSecureContext}>
        <p class="muted small">
          This page came over plain HTTP. <a href={linkTo("browser")}>See what HTTPS would add.</a>
        </p>
      </Show>
    </>
  );
}

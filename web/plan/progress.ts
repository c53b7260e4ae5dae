import { formatDuration } from "../../shared/base/text/units.ts";
import type { ProgressWithEta } from "../../shared/convert/pipeline/eta.ts";
import type { TaskProgress } from "../kit/charts.tsx";

const PHASES = { ocr: "Reading subtitles", convert: "Converting", verify: "Checking the result" };

export function taskProgressOf({ phase, fraction, speed, secondsLeft }: ProgressWithEta): TaskProgress {
  const facts = [
    fraction !== undefined && `${Math.floor(fraction * 100)}%`,
    speed && `${speed.toFixed(speed < 10 ? 1 : 0)}× speed`,
    secondsLeft && `${formatDuration(secondsLeft)} left`,
  ];
  return { label: PHASES[phase], fraction, detail: facts.filter(Boolean).join(" · ") };
}

export const savingProgress = (fraction: number): TaskProgress => ({ label: "Saving to the folder", fraction });

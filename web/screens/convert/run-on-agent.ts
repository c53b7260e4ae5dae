import { delay } from "es-toolkit";
import { AgentError, addressOfRoute } from "../../../shared/api/client.ts";
import { ROUTES } from "../../../shared/api/routes.ts";
import { type NewUpload, UPLOAD_PART, type UploadJson } from "../../../shared/api/uploads.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { stemOf } from "../../../shared/base/paths/names.ts";
import { formatBytes } from "../../../shared/base/text/units.ts";
import { onResultClock, trackText } from "../../../shared/convert/pipeline/recognised.ts";
import { newWarnings } from "../../../shared/plan/planner/plan.ts";
import { POLL_MS, retryWhileOffline } from "../../base/connection/retry.ts";
import { AGENT_ADDRESS, api } from "../../base/connection/session.ts";
import { fieldOnPage } from "../../base/wording.ts";
import { taskProgressOf } from "../../plan/progress.ts";
import { hasCorrections, latestTranscriptOf } from "../../subtitles/transcripts.ts";
import { type FinishedConversion, resultName } from "./result.ts";
import type { ConvertRequest } from "./run-here.ts";

/** nginx takes 1 MB unless it is told otherwise. */
const SMALLEST_PART = 128 * 1024;

/** Tracks that were corrected in this page are not read again. */
async function correctedTexts({ file, planned: { plan } }: ConvertRequest): Promise<NewUpload["texts"]> {
  const texts: NewUpload["texts"] = {};
  for (const { source } of plan.streams.filter(({ action }) => action === "ocr")) {
    const work = await latestTranscriptOf(file, source.index);
    if (!work || !hasCorrections(work.corrections())) continue;
    const reading = onResultClock(work.review.reading, plan.source);
    texts[source.index] = trackText(source, reading, undefined, work.corrections());
  }
  return texts;
}

async function send(request: ConvertRequest, id: string): Promise<void> {
  const { file, report } = request;
  for (let offset = 0, part = UPLOAD_PART; offset < file.size; ) {
    const detail = `${formatBytes(offset)} of ${formatBytes(file.size)}`;
    report({ label: "Sending to the agent", detail, fraction: offset / file.size });
    const body = await file.slice(offset, offset + part).arrayBuffer();
    try {
      offset = (await retryWhileOffline(request, () => api.sendPart({ params: { id }, query: { offset }, body })))
        .received;
    } catch (error) {
      if (!(error instanceof AgentError && error.status === 413 && part > SMALLEST_PART)) throw error;
      part /= 2;
    }
  }
}

async function outcomeOf(request: ConvertRequest, id: string): Promise<UploadJson> {
  for (; ; await delay(POLL_MS)) {
    const upload = await retryWhileOffline(request, () => api.upload({ params: { id } }));
    if (upload.status === "failed")
      throw new PlayfitError("ffmpeg-failed", fieldOnPage(upload.error, upload.errorParts) ?? "");
    if (upload.status === "done") return upload;
    const waiting = { label: "Waiting for the agent", detail: fieldOnPage(upload.waiting, upload.waitingParts) };
    request.report(upload.progress ? taskProgressOf(upload.progress) : waiting);
  }
}

/** Streams the file up in parts. The result stays on the agent, from where the browser saves it straight to disk. */
export async function runOnAgent(request: ConvertRequest): Promise<FinishedConversion> {
  const { file, choices, planned } = request;
  const { drop = [], makeDefault = [] } = planned.request.tracks ?? {};
  const { id } = await api.addUpload({
    body: {
      name: file.name,
      size: file.size,
      settings: choices.values,
      tracks: { drop: [...drop], makeDefault: [...makeDefault] },
      texts: await correctedTexts(request),
    },
  });
  const release = (): void => void api.removeUpload({ params: { id } }).catch(() => {});
  try {
    await send(request, id);
    const { files, plan, warnings } = await outcomeOf(request, id);
    const stem = stemOf(resultName(file.name, plan?.container.to ?? planned.plan.result.container));
    const [film, ...sidecars] = files.map(({ name, size }, at) => ({
      name: stem + name.slice(stemOf(file.name).length),
      size,
      url: AGENT_ADDRESS + addressOfRoute(ROUTES.uploadFile, { params: { id, number: String(at) } }),
    }));
    if (!film) throw new Error("the agent made no file");
    const unseen = [...newWarnings(plan?.warnings ?? [], planned.plan.warnings), ...warnings];
    return { film, sidecars, warnings: unseen, readings: [], release };
  } catch (error) {
    release();
    throw error;
  }
}

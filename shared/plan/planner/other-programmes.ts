import { flag, msg, set, turnOn } from "../../base/text/message.ts";
import { containerName, MUXER_SUPPORT } from "../../media/containers/containers.ts";
import { NO_FLAGS, type Programme, type Stream } from "../../media/info/media-info.ts";
import { isOnAir, programmeName } from "../../media/info/programmes.ts";
import type { Reason } from "../devices/reason.ts";
import { type Loss, loss } from "./loss.ts";
import { type Attempt, embedded, type Plan, type StreamPlan, type Warning } from "./plan.ts";
import type { Channels } from "./programmes.ts";

/** ffmpeg keeps one clock for a whole file, and takes programmes that are further apart for jumps of it. */
const CLOCK_SLACK_SECONDS = 5;

/** Completes the plan of the main picture's programme with the others, and with the table that names them all. */
export function withOtherProgrammes(planned: Plan, attempt: Attempt, { media: seen, own, others }: Channels): Plan {
  if (!own) return planned;
  const { media, rewrite, request } = attempt;
  const foreign = media.streams.filter((stream) => !seen.streams.includes(stream));
  const streamsOf = (programme: Programme): Stream[] =>
    foreign.filter(({ index }) => programme.streams.includes(index) && !request.tracks?.drop.includes(index));
  const mayKeepOthers = !request.lean && attempt.policy.maxTotalBitrate === undefined;
  const fitsTs = (programme: Programme): boolean =>
    mayKeepOthers &&
    Math.abs(programme.start - own.start) < CLOCK_SLACK_SECONDS &&
    streamsOf(programme).filter(isOnAir).every(isHeld);
  const kept = others.filter((programme) => !rewrite || (rewrite === "ts" && fitsTs(programme)));
  const staying = new Set(kept.flatMap(streamsOf).filter((stream) => !rewrite || isHeld(stream)));

  const picture = planned.streams[0]?.source.index ?? 0;
  const behind: Reason = { code: "other-programme", message: `The main picture is that of ${programmeName(own)}` };
  const copies = [...staying].map((source): StreamPlan => {
    // Players take the first picture.
    const reasons = source.type === "video" && source.index < picture ? [behind] : [];
    return { source, action: "copy", reasons, output: rewrite ? { ...source, flags: NO_FLAGS } : source };
  });
  const drops = foreign
    .filter((stream) => !staying.has(stream))
    .map((source): StreamPlan => ({ source, action: "drop", reasons: [behind] }));
  const inside: StreamPlan[] = [...embedded(planned.streams), ...copies];
  const whole: Plan = {
    ...planned,
    source: media,
    streams: [...inside, ...planned.streams.filter((stream) => !inside.includes(stream)), ...drops],
    result: {
      ...planned.result,
      size: planned.result.size + (copies.length > 0 ? media.size : 0),
      streams: embedded(inside).map(({ output }, index) => ({ ...output, index })),
      programmes: !rewrite || rewrite === "ts" ? tableOf(inside, own, kept, media.programmes ?? []) : undefined,
    },
  };
  if (!rewrite) return whole;

  const lost = others.filter((programme) => !kept.includes(programme) && streamsOf(programme).some(isOnAir));
  const gone = lost.map((programme) => dropped(programme, streamsOf(programme), fitsTs(programme)));
  const names = [own.name, own.provider].filter(Boolean).join('", "');
  const lesser = [
    ...(names && rewrite !== "ts"
      ? [`${containerName(rewrite)} has no place for the channel's name ("${names}")`]
      : []),
    ...kept
      .filter((programme) => !streamsOf(programme).every(isHeld))
      .map((programme) => `ffmpeg cannot carry over every data track of ${programmeName(programme)}`),
  ].map((message): Warning => ({ code: "metadata-lost", message }));
  const refusals = refusalsFor(attempt, gone);
  return {
    ...whole,
    action: refusals.length > 0 ? "refuse" : whole.action,
    refusals: [...refusals, ...whole.refusals],
    losses: [...gone, ...whole.losses, ...lesser.map((said) => loss("metadata", null, [], said))],
    warnings: [
      ...gone.map((each): Warning => ({ code: "stream-dropped", stream: each.stream ?? undefined, ...msg`${each}` })),
      ...whole.warnings,
      ...lesser,
    ],
  };
}

function isHeld(stream: Stream): boolean {
  const { holdsVideo, holdsAudio, subtitles } = MUXER_SUPPORT.ts;
  if (stream.type === "subtitle") return subtitles.includes(stream.codec);
  return isOnAir(stream) && (stream.type === "video" ? holdsVideo : holdsAudio)(stream.codec);
}

/** The result's programmes. The main one has all that is not another's alone. */
function tableOf(inside: StreamPlan[], own: Programme, kept: Programme[], all: Programme[]): Programme[] {
  const has = ({ streams }: Programme, { source }: StreamPlan): boolean => streams.includes(source.index);
  const showing = all.filter((programme) => inside[0] && has(programme, inside[0]));
  const isOwn = (stream: StreamPlan): boolean =>
    showing.some((programme) => has(programme, stream)) || !kept.some((programme) => has(programme, stream));
  return [own, ...kept]
    .map((programme) => ({
      ...programme,
      start: 0,
      streams: inside.flatMap((stream, at) => ((programme === own ? isOwn(stream) : has(programme, stream)) ? at : [])),
    }))
    .filter(({ streams }) => streams.length > 0);
}

function dropped(programme: Programme, streams: Stream[], fitsTs: boolean): Loss {
  const picture = streams.find((stream) => stream.type === "video" && isOnAir(stream));
  const index = (picture ?? streams.find(isOnAir))?.index ?? null;
  const way = picture
    ? msg`${flag("primaryVideoStreamIndex", `${index}`)} converts that one`
    : msg`its sound is stream ${index ?? ""} of the original`;
  const orKeep = fitsTs ? msg`, and ${flag("container", "keep")} keeps every programme` : "";
  const what = `${picture ? "Another channel" : "Another channel's sound"}, ${programmeName(programme)}, is dropped`;
  return loss(picture ? "picture" : "channels", index, [], msg`${what} (${way}${orKeep})`);
}

/** A whole channel is more than any one kind of loss stands for. */
function refusalsFor({ request, policy }: Attempt, [first]: Loss[]): Reason[] {
  if (!first || !request.inPlace || policy.allowQualityLoss || policy.primaryVideoStreamIndex !== undefined) return [];
  const waysOn = msg`${set("primaryVideoStreamIndex")} to choose the channel that stays, ${turnOn("allowQualityLoss")}, or convert to a new file`;
  return [{ code: "other-programme", ...msg`${first}; ${waysOn}` }];
}

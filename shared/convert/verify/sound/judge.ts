import { formatPosition } from "../../../base/text/units.ts";
import { isNearDamage } from "../damage.ts";
import type { Judge } from "../side-by-side.ts";
import { lengthOf, type Span } from "../span.ts";
import { isHeard, MARGIN, RATE, type SoundFault, type SoundTerms, soundFault } from "./faults.ts";
import { Samples } from "./samples.ts";
import { withScratch } from "./scratch.ts";

export type SoundTrack = Omit<SoundTerms, "isDamaged"> & {
  name: string;
  spans: readonly Span[];
  areExcerpts?: boolean;
  damage: readonly Span[];
};

/** `matched` gathers, for each of the tracks, the spans in which there was something to hear and no difference. */
export function soundJudge(tracks: readonly SoundTrack[]): Judge & { matched: Span[][] } {
  const pairs = tracks.map(pairJudge);
  return {
    matched: pairs.map((pair) => pair.matched),
    take: (block) => pairs[block.track >> 1]?.take({ ...block, track: block.track % 2 }),
    finish: () => pairs.map((pair) => pair.finish()).find(Boolean),
  };
}

/** More are a fault that comes and goes. */
const MOST_JOINS = { count: 3, seconds: 10 };

type Finding = { fault: SoundFault; time: number };

function pairJudge({ name, spans, areExcerpts, damage, ...terms }: SoundTrack): Judge & { matched: Span[] } {
  const source = new Samples(RATE, terms.channels.length);
  const result = new Samples(RATE, terms.channels.length);
  const joins: number[] = [];
  const matched: Span[] = [];
  let next = 0;
  let first: Finding | undefined;
  const wording = ({ fault, time }: Finding): string => `${name} ${fault.said} at ${formatPosition(time)}`;

  const around = (side: Samples, span: Span): Float32Array[] =>
    side.read(Math.round(span.from * RATE) - MARGIN, Math.round(lengthOf(span) * RATE) + 2 * MARGIN);

  const hear = (span: Span): { fault?: SoundFault; isMatched: boolean } =>
    withScratch(() => {
      const wanted = around(source, span);
      const fault = soundFault(wanted, around(result, span), { ...terms, isDamaged: isNearDamage(span, damage) });
      return { fault, isMatched: !fault && isHeard(wanted) };
    });

  // The two sides do not cut the sound alike where its channels change, nor in an excerpt where its time stamps slip.
  const isOnlyJoin = ({ kind }: SoundFault, { from, to }: Span): boolean => {
    const middle = (from + to) / 2;
    const mayBeJoin = kind === "waveform" || (kind === "tone" && !areExcerpts);
    if (!mayBeJoin || (hear({ from, to: middle }).fault && hear({ from: middle, to }).fault)) return false;
    joins.push(from);
    return from - (joins.at(-1 - MOST_JOINS.count) ?? Number.NEGATIVE_INFINITY) > MOST_JOINS.seconds;
  };

  const judgeUntil = (sample: number): string | undefined => {
    for (let span = spans[next]; span && span.to * RATE + MARGIN <= sample; span = spans[++next]) {
      const { fault, isMatched } = hear(span);
      if (isMatched) matched.push(span);
      // The first span holds only the fault's start, so the next names it better.
      if (first) return wording({ ...first, fault: fault ?? first.fault });
      if (fault && !isOnlyJoin(fault, span)) first = { fault, time: span.from };
      for (const side of [source, result]) side.forgetBefore(span.from * RATE - MARGIN);
    }
    return undefined;
  };

  return {
    matched,
    take(block) {
      (block.track === 0 ? source : result).add(block);
      return judgeUntil(Math.min(source.end, result.end));
    },
    finish() {
      if (spans.length > 0 && source.end < 0) return `${name} has no source that decodes`;
      return judgeUntil(Number.POSITIVE_INFINITY) ?? (first && wording(first));
    },
  };
}

import { BitReader } from "../../../base/bytes/bit-reader.ts";
import { known, sure } from "../unsure.ts";
import { type CodedSound, channelsNamed, type Layout } from "./speakers.ts";

const RATES = [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000];
/** The first is a layout that the stream describes itself. */
const LAYOUTS: (Layout | undefined)[] = [undefined, "mono", "stereo", "3.0", "4.0", "5.0", "5.1", "7.1"];
const TYPE = { plain: 2, doubled: 5, doubledStereo: 29 };
const EXTENSION_SYNC = 0x2b7;
const ELEMENT = { single: 0, pair: 1, end: 7 };

/** HE-AAC doubles the rate of a plain core, and need not say so. No encoder doubles a core as fast as this. */
const SURELY_PLAIN = 32_000;

/** Reads the AudioSpecificConfig of ISO/IEC 14496-3. */
export function readAac(record: Uint8Array, [first]: readonly Uint8Array[], statedRate: number): CodedSound {
  const bits = new BitReader(record);
  const takeRate = (): number => known(RATES[bits.take(4)], "AAC at a rare rate");
  const [type, coreRate, layout] = [bits.take(5), takeRate(), LAYOUTS[bits.take(4)]];
  let isDoubled = type === TYPE.doubled || type === TYPE.doubledStereo ? true : undefined;
  let rate = isDoubled ? takeRate() : coreRate;
  sure((isDoubled ? bits.take(5) : type) === TYPE.plain && bits.take(3) === 0 && bits.left >= 0, "a rare kind of AAC");
  sure(layout, "AAC with a layout of its own");
  if (!isDoubled && bits.left >= 17 && bits.take(11) === EXTENSION_SYNC && bits.take(5) === TYPE.doubled) {
    isDoubled = bits.flag();
    if (isDoubled) rate = takeRate();
  }
  // A decoder believes the first frame over the description.
  const element = (first?.[0] ?? 0xff) >> 5;
  sure(element !== ELEMENT.end && element !== (layout === "stereo" ? ELEMENT.single : ELEMENT.pair), "unusual AAC");
  if (!isDoubled) {
    sure(isDoubled === false || (rate >= SURELY_PLAIN && statedRate <= rate), "AAC that may be HE-AAC");
    return { profile: "LC", rate, ...channelsNamed(layout) };
  }
  sure(rate === coreRate * 2 && (layout === "mono") === (type === TYPE.doubledStereo), "HE-AAC that may be stereo");
  return layout === "mono"
    ? { profile: "HE-AACv2", rate, ...channelsNamed("stereo") }
    : { profile: "HE-AAC", rate, ...channelsNamed(layout) };
}

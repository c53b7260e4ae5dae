import { type ProbedStream, ratio, tag } from "./ffprobe-json.ts";

/** These take one packet to show a cue and another to clear it. */
const TWO_PACKETS_A_CUE = ["hdmv_pgs_subtitle", "dvb_subtitle", "mov_text"];

export const cuesInPackets = (codec: string, packets: number): number =>
  TWO_PACKETS_A_CUE.includes(codec) ? Math.max(Math.floor(packets / 2), Math.min(packets, 1)) : packets;

/** From MP4's index, or the statistics that mkvmerge and MakeMKV write, or else from the blocks in Matroska's index. */
export function statedCues({ codec_name = "", nb_frames, tags }: ProbedStream, indexed?: number): number | undefined {
  const packets = ratio(nb_frames) || ratio(tag(tags, "number_of_frames")) || indexed;
  return packets === undefined ? undefined : cuesInPackets(codec_name, packets);
}

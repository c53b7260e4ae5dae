// The parts of ffprobe's JSON that playfit reads. ffprobe omits whatever a file does not say.

export type Tags = Record<string, string>;

export type SideData = { side_data_type?: string } & Record<string, string | number | undefined>;

export type ProbedStream = {
  index: number;
  id?: string;
  codec_type?: string;
  codec_name?: string;
  codec_tag_string?: string;
  profile?: string;
  level?: number;
  width?: number;
  height?: number;
  sample_aspect_ratio?: string;
  pix_fmt?: string;
  color_range?: string;
  color_space?: string;
  color_transfer?: string;
  field_order?: string;
  has_b_frames?: number;
  refs?: number;
  r_frame_rate?: string;
  avg_frame_rate?: string;
  time_base?: string;
  start_time?: string;
  bit_rate?: string;
  nb_frames?: string;
  channels?: number;
  channel_layout?: string;
  sample_rate?: string;
  extradata_size?: number;
  disposition?: Record<string, number>;
  tags?: Tags;
  side_data_list?: SideData[];
};

export type ProbedFrame = Omit<ProbedStream, "index"> & { stream_index?: number; interlaced_frame?: number };

export type ProbedPacket = { stream_index: number; pts_time?: string; data?: string; side_data_list?: SideData[] };

export type Probe = {
  program_version?: { version?: string; configuration?: string };
  format?: { format_name?: string; start_time?: string; duration?: string; tags?: Tags };
  streams?: ProbedStream[];
  chapters?: { start_time?: string; tags?: Tags }[];
  programs?: { program_num?: number; tags?: Tags; streams?: { index: number }[] }[];
  packets?: ProbedPacket[];
  frames?: ProbedFrame[];
};

/** Reads "30000/1001", "16:9" or a plain number. */
export function ratio(text: string | number | undefined): number | undefined {
  const [top, bottom = 1] = String(text).split(/[/:]/).map(Number);
  const value = (top ?? Number.NaN) / bottom;
  return Number.isFinite(value) ? value : undefined;
}

export function positive(text: string | number | undefined): number | undefined {
  const value = ratio(text);
  return value !== undefined && value > 0 ? value : undefined;
}

/** Tag names differ in case by container, and old mkvmerge adds a language to its statistics tags. */
export function tag(tags: Tags | undefined, name: string): string | undefined {
  const entries = Object.entries(tags ?? {});
  const named = (wanted: string): string | undefined => entries.find(([key]) => key.toLowerCase() === wanted)?.[1];
  return named(name) || named(`${name}-eng`) || undefined;
}

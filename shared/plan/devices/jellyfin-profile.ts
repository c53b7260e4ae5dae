import * as z from "zod";
import { PlayfitError } from "../../base/errors.ts";
import { CONTAINERS, type Container, containerOfExtension } from "../../media/containers/containers.ts";
import { CHROMAS } from "../../media/info/media-info.ts";
import { EVERY_AUDIO, EVERY_VIDEO } from "./catalog/entries.ts";
import { type AudioSupport, type Device, HDR_KINDS, type VideoSupport } from "./device.ts";
import { type Condition, conditionSchema, narrowAudio, narrowVideo } from "./jellyfin-conditions.ts";

const text = z.string().nullish();
const many = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z
    .array(z.object(shape))
    .nullish()
    .transform((items) => items ?? []);
const conditions = many(conditionSchema.shape);

const profileSchema = z.object({
  Name: text,
  MaxStreamingBitrate: z.coerce.number().nullish(),
  DirectPlayProfiles: many({ Type: text, Container: text, VideoCodec: text, AudioCodec: text }),
  CodecProfiles: many({
    Type: text,
    Codec: text,
    Container: text,
    Conditions: conditions,
    ApplyConditions: conditions,
  }),
  ContainerProfiles: many({ Type: text, Conditions: conditions }),
  SubtitleProfiles: many({ Format: text, Method: text }),
});
type Profile = z.output<typeof profileSchema>;

const CODEC_ALIASES: Record<string, string> = {
  h265: "hevc",
  dca: "dts",
  lpcm: "pcm",
  srt: "subrip",
  vtt: "webvtt",
  ssa: "ass",
  pgs: "hdmv_pgs_subtitle",
  pgssub: "hdmv_pgs_subtitle",
  dvdsub: "dvd_subtitle",
  dvbsub: "dvb_subtitle",
};

const namesIn = (list: string | null | undefined): string[] => list?.toLowerCase().match(/[^,\s]+/g) ?? [];
const codecsIn = (list: string | null | undefined): string[] =>
  namesIn(list).map((name) => CODEC_ALIASES[name] ?? name);

/** Turns the JSON that a Jellyfin client sends to its server into a device. */
export function deviceFromJellyfinProfile(id: string, json: unknown): Device {
  const parsed = profileSchema.safeParse(json);
  if (!parsed.success || !Object.keys(Object(json)).some((key) => /Profiles$|Bitrate$/.test(key))) {
    const place = parsed.error?.issues[0]?.path.join(".") || "DirectPlayProfiles";
    throw new PlayfitError("usage", `"${id}" is not a Jellyfin device profile: check its ${place}.`);
  }
  const profile = parsed.data;
  const source = `the Jellyfin profile ${id}`;
  const playable = profile.DirectPlayProfiles.filter(({ Type }) => Type === "Video").flatMap((entry) =>
    containersIn(entry.Container).map((container) => ({ ...entry, container })),
  );
  // A profile that names no codec takes them all.
  const video = playable.flatMap(({ container, VideoCodec }) =>
    codecsIn(VideoCodec || EVERY_VIDEO.join()).flatMap((codec) => {
      const open = { bitDepth: 16, chroma: [...CHROMAS], hdr: [...HDR_KINDS], interlaced: true };
      const entry: VideoSupport = { codec, containers: [container], ...open, source };
      return rulesFor(profile, "Video", codec, container).reduce(narrowVideo, [entry]);
    }),
  );
  const audio = playable.flatMap(({ container, AudioCodec }) =>
    codecsIn(AudioCodec || EVERY_AUDIO.join()).flatMap((codec) => {
      const entry: AudioSupport = { codec, containers: [container], source };
      return rulesFor(profile, "VideoAudio", codec, container).reduce(narrowAudio, [entry]);
    }),
  );
  const conditionOn = (property: string, owners: { Conditions: Condition[] }[]): Condition | undefined =>
    owners.flatMap((owner) => owner.Conditions).find((condition) => condition.Property === property);
  return {
    id,
    name: profile.Name || id.replace(/^.*[/\\]|\.json$/gi, ""),
    containers: [...new Set(playable.map(({ container }) => container))],
    video,
    audio,
    subtitles: subtitleCodecs(profile).map((codec) => ({ codec, source })),
    firstAudioOnly: conditionOn("IsSecondaryAudio", profile.CodecProfiles) !== undefined,
    maxStreams: Number(conditionOn("NumStreams", profile.ContainerProfiles)?.Value) || undefined,
    maxTotalBitrate: profile.MaxStreamingBitrate || undefined,
    source,
  };
}

/** No list means every container, and a leading minus every container but those. */
function containersIn(list: string | null | undefined): Container[] {
  if (!list) return [...CONTAINERS];
  const named = namesIn(list.replace(/^-/, "")).map((name) => containerOfExtension(name === "mpegts" ? "ts" : name));
  return CONTAINERS.filter((container) => container !== "other" && named.includes(container) !== list.startsWith("-"));
}

function rulesFor(profile: Profile, type: string, codec: string, container: Container): Profile["CodecProfiles"] {
  return profile.CodecProfiles.filter(
    (rule) =>
      rule.Type === type &&
      (!rule.Codec || codecsIn(rule.Codec).includes(codec)) &&
      containersIn(rule.Container).includes(container),
  );
}

/** The server turns any plain text format into the one that a client takes as a separate file. */
function subtitleCodecs({ SubtitleProfiles }: Profile): string[] {
  const shown = SubtitleProfiles.filter(({ Method }) => Method === "Embed" || Method === "External");
  const servesText = shown.some(
    ({ Format, Method }) => Method === "External" && /^(srt|subrip|(web)?vtt)$/i.test(Format ?? ""),
  );
  const codecs = shown.flatMap(({ Format }) => codecsIn(Format));
  return [...new Set([...codecs, ...(servesText ? ["subrip", "webvtt", "mov_text"] : [])])];
}

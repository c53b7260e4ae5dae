import { uniqBy } from "es-toolkit";
import { formatBitrate } from "../../shared/base/text/units.ts";
import { containerName } from "../../shared/media/containers/containers.ts";
import { channelsName, codecName } from "../../shared/media/info/codecs.ts";
import { assumedLimits, mayPlayUnlisted } from "../../shared/plan/devices/assumptions.ts";
import { FAMILIES, GROUPS, MODELS } from "../../shared/plan/devices/catalog/catalog.ts";
import type { AudioSupport, Device, VideoSupport } from "../../shared/plan/devices/device.ts";
import { describeFormat, type Threshold } from "../../shared/plan/devices/format.ts";
import { describeLimit } from "../../shared/plan/devices/learned.ts";
import { everyDevice, isPlayerId } from "../../shared/plan/devices/target.ts";
import { loadConfig, loadDeviceLibrary } from "../base/config/load.ts";
import { print, printJson, styled, table } from "../base/log/terminal.ts";
import { type CommonOptions, settingFlags } from "./options.ts";

export async function devicesCommand(ids: string[], options: CommonOptions): Promise<number> {
  const named = ids.length > 0 ? ids : settingFlags(options).device;
  const { settings, target } = await loadConfig({ device: named }, options.config ?? options.configFile);
  const devices = named ? target : everyDevice(await loadDeviceLibrary(settings));
  if (options.json) for (const device of devices) printJson({ ...device, ...placeOf(device) });
  else print(named ? devices.map(limitsView).join("\n\n") : listView(devices));
  return 0;
}

function placeOf({ id }: Device): { family?: string; apps: string[] } {
  const model = MODELS.find((each) => each.id === id.split("@")[0]);
  const family = Object.entries(FAMILIES).find(([, models]) => model && models.includes(model))?.[0];
  return { family, apps: ["native", ...Object.keys(model?.apps ?? {})] };
}

function listView(devices: readonly Device[]): string {
  const rows = devices.map((device) => {
    const { family = "", apps } = placeOf(device);
    return [
      device.id,
      family,
      device.name,
      isPlayerId(device.id) ? (device.model?.name ?? "its own profile") : apps.join(", "),
    ];
  });
  const groups = `Groups: ${Object.keys(GROUPS).join(", ")}. "playfit devices ID" shows the limits of a model, a family or ID@APP.`;
  return `${table([["Id", "Family", "Name", "Apps"], ...rows])}\n\n${groups}`;
}

type Support = Pick<VideoSupport, "containers" | "source"> & { codec: string };

const LIMIT_COLUMNS = ["Type", "Codec", "Limits", "Source", "Assumed"];

const limitsView = (device: Device): string =>
  `${styled("bold", `${device.name} (${device.id})`)}\n${table([LIMIT_COLUMNS, ...limitsOf(device)], "  ")}`;

export function limitsOf(device: Device): string[][] {
  const within = ({ containers }: Support): string =>
    containers ? `in ${containers.map(containerName).join(" or ")}` : "";
  const line = (parts: (string | boolean | undefined)[]): string => parts.filter(Boolean).join(", ");
  const row = (type: string, entry: Support, limits: string[] = [], assumed: string[] = []): string[] => [
    type,
    codecName(entry.codec),
    line([...limits, within(entry)]),
    entry.source,
    line(assumed),
  ];
  const fileLimits = [...device.containers.map(containerName), device.firstAudioOnly && "only the first audio track"];
  return [
    ["file", "", line(fileLimits), device.source, unlistedDoubts(device)],
    ...device.video.map((entry) => row("video", entry, videoLimits(entry), assumedLimits(device, entry))),
    ...device.audio.map((entry) => row("audio", entry, audioLimits(entry))),
    ...device.subtitles.map((entry) => row("subtitle", entry)),
    ...learnedRows(device),
  ];
}

function learnedRows({ learned }: Device): string[][] {
  const row = ({ type, codec }: Threshold, text: string): string[] => [
    type ?? "file",
    codec ? codecName(codec) : "",
    text,
    "real playback",
    "",
  ];
  const lifts = (learned?.lifts ?? [])
    .flat()
    .map(({ played }) => row(played, `${played.container ? "plays" : "may play"} ${describeFormat(played)}`));
  const limits = (learned?.limits ?? []).map((limit) => row(limit.from, `not ${describeLimit(limit)}`));
  return uniqBy([...lifts, ...limits], String);
}

/** What it may play though it is not listed. */
function unlistedDoubts(device: Device): string {
  const isListed = (codec: string): boolean => device.video.some((entry) => entry.codec === codec);
  const lacked = (device.confirmed ?? []).filter((name) => /^(?!containers$)[^:]+$/.test(name) && !isListed(name));
  const others: Record<string, string> = {
    containers: "other containers",
    video: `other video${lacked.length > 0 ? ` (but not ${lacked.map(codecName).join(" or ")})` : ""}`,
    audio: "other audio",
    subtitles: "other subtitles",
  };
  const doubts = (device.assumed ?? []).filter((name) => mayPlayUnlisted(device, name) && !isListed(name));
  return doubts.length > 0 ? `may also play ${doubts.map((name) => others[name] ?? codecName(name)).join(", ")}` : "";
}

function videoLimits({ level, modes = [], bitDepth, bitrate, hdr = [], interlaced }: VideoSupport): string[] {
  const sizes = modes.map(
    ({ width = "any", height = "any", fps, refFrames }) =>
      `${width}x${height}${fps ? `p${fps}` : ""}${refFrames ? ` (${refFrames} refs)` : ""}`,
  );
  return [
    sizes.join(" or "),
    level ? `level ${level}` : "",
    `${bitDepth ?? 8}-bit`,
    bitrate ? formatBitrate(bitrate) : "",
    ...hdr,
    interlaced ? "interlaced" : "",
  ];
}

function audioLimits({ channels, bitrate, passthrough }: AudioSupport): string[] {
  return [
    channels ? channelsName(channels) : "",
    bitrate ? formatBitrate(bitrate) : "",
    passthrough ? "passthrough only" : "",
  ];
}

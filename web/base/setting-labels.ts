import { capitalised } from "./words.ts";

/** Where the key, spelt out, would not be clear. */
const LABELS: Record<string, string> = {
  device: "Devices",
  passthrough: "Receiver decodes",
  surround: "Unplayed surround sound",
  reorder: "Reorder tracks",
  tagOriginalAudio: "Tag untagged sound with the original language",
  setDefaultAudio: "Default audio",
  setDefaultSubtitles: "Default subtitles",
  title: "Title tag",
  allowLoss: "Allowed losses",
  subMode: "Read picture subtitles",
  ocrLanguages: "Languages to read",
  maxWork: "Most work allowed",
  rewriteLinked: "Rewrite hard-linked files",
  exclude: "Paths to leave out",
  excludeExtras: "Leave out samples, trailers and extras",
  subtitleFailurePolicy: "Unreadable subtitles",
  unsupportedVideoPolicy: "Other video streams",
  primaryVideoStreamIndex: "Main video stream",
  primaryVideoCriteria: "Main video chosen by",
  hwAccel: "Hardware encoder",
  autoConvert: "Convert by itself",
  languagesFromArr: "Languages from Sonarr and Radarr",
  tidySubs: "Copy subtitles out of Subs folders",
  minAgeMinutes: "Minimum age, in minutes",
  sweepMinutes: "Minutes between scans",
  watch: "Watch for changes",
  window: "Daily window",
  nice: "ffmpeg priority",
  ffmpeg: "Path of ffmpeg",
  editInPlace: "Edit headers in the film itself",
  keepMtime: "Keep the file's date",
  workDir: "Work folder",
  maxJobs: "Quick jobs at once",
  maxTranscodes: "Transcodes at once",
  minFreeSpace: "Space to keep free",
  historyDays: "Days of history",
  trashDays: "Days in the trash",
  trashMaxSize: "Largest size of the trash",
  trashGiveUp: "Give up originals for room",
  logDays: "Days of logs",
  syncMode: "When an Arr differs",
  syncHours: "Hours between looks",
  oauthIssuer: "OAuth issuer",
  oauthAudience: "OAuth audience",
  oauthJwksUrl: "OAuth keys (JWKS)",
  redisUrl: "Redis address",
  agentWorks: "The agent converts too",
  workerTimeout: "Seconds before a takeover",
  janitorPolicy: "Queue policy",
  janitorLimit: "Most downloads a run",
  janitorSchedule: "Queue schedule",
  janitorApply: "Clean on schedule",
  backfillLimit: "Most searches a run",
  backfillPause: "Seconds between searches",
  backfillRestDays: "Days before searching again",
  backfillSchedule: "Search schedule",
  backfillApply: "Search on schedule",
  rulesApply: "Apply rules on schedule",
  rulesDeleteOnNull: "Delete on a missing value",
  pathsWatch: "Watch for failed imports",
  pathsSchedule: "When to look",
  pathsApply: "Add mappings on schedule",
  maxTotalBitrate: "Total bitrate limit",
  maxSize: "Space budget",
  label: "Label after the film's name",
  merge: "Merge with the original in Jellyfin",
  unwatched: "Not watched yet",
  addedDays: "Added in the last days",
  viewers: "Whose viewing counts",
  recordPlayback: "Record what is played",
  playbackDays: "Days on record",
  playbackPollSeconds: "Seconds between looks at a server",
  learnLimits: "Learn players' limits",
  tautulliUrl: "Tautulli's address",
  tautulliApiKey: "Tautulli's API key",
  path: "Folder",
  url: "Address",
  pathMap: "Path mapping",
};

/** Shown in an empty field, where the way to write a value is not plain. */
export const EXAMPLES: Record<string, string> = { maxTotalBitrate: "Such as 8M", maxSize: "Such as 500GB" };

const ACRONYMS = /\b(ocr|gpu|cpu|url|tls|https?|srt|ass|mp4|mkv|hevc|nvenc|qsv|vaapi|amf|pp|fps|api)\b/g;

const spelt = (words: string): string => capitalised(words.replace(ACRONYMS, (word) => word.toUpperCase()));

export const labelOfSetting = (key: string): string =>
  LABELS[key] ?? spelt(key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`));

const VALUES = new Map([
  ["h264", "H.264"],
  ["played", "What was transcoded"],
]);

export const labelOfValue = (value: string): string =>
  VALUES.get(value) ??
  (value.includes(":") ? value : spelt(value.startsWith("pp-") ? value : value.replaceAll("-", " ")));

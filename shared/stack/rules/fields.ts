import type { Rule, RuleTarget } from "./model.ts";

export type FieldType = "string" | "number" | "boolean" | "date" | "array";

export const FIELDS = {
  "radarr.added": "date",
  "radarr.digital_release": "date",
  "radarr.physical_release": "date",
  "radarr.size_on_disk": "number",
  "radarr.has_file": "boolean",
  "radarr.monitored": "boolean",
  "radarr.tags": "array",
  "radarr.genres": "array",
  "radarr.status": "string",
  "radarr.year": "number",
  "radarr.path": "string",
  "radarr.on_import_list": "boolean",
  "radarr.import_list_ids": "array",
  "state.days_off_import_list": "number",
  "state.import_list_removed_at": "date",
  "state.ever_on_import_list": "boolean",
  "sonarr.tags": "array",
  "sonarr.genres": "array",
  "sonarr.status": "string",
  "sonarr.year": "number",
  "sonarr.path": "string",
  "sonarr.season.monitored": "boolean",
  "sonarr.season.season_number": "number",
  "sonarr.season.episode_count": "number",
  "sonarr.season.episode_file_count": "number",
  "sonarr.season.has_file": "boolean",
  "sonarr.season.size_on_disk": "number",
  "sonarr.season.next_airing": "date",
  "sonarr.season.previous_airing": "date",
  "jellyfin.in_library": "boolean",
  "jellyfin.watched_by": "array",
  "jellyfin.watched_by_all": "boolean",
  "jellyfin.last_played": "date",
  "jellyfin.play_count": "number",
  "jellyseerr.requested": "boolean",
  "jellyseerr.requested_by": "string",
  "jellyseerr.requested_at": "date",
  "jellyseerr.request_status": "string",
  "playfit.scanned": "boolean",
  "playfit.plan": "string",
  "playfit.plays_on": "array",
  "playfit.container": "string",
  "playfit.video_codec": "string",
  "playfit.audio_codecs": "array",
  "playfit.bitrate": "number",
  "playfit.width": "number",
  "playfit.height": "number",
  "playfit.hdr": "boolean",
} as const satisfies Record<string, FieldType>;

export type FieldName = keyof typeof FIELDS;

export const isField = (name: string): name is FieldName => Object.hasOwn(FIELDS, name);

const FOREIGN: Record<RuleTarget, RegExp> = { radarr: /^sonarr\./, sonarr: /^(radarr|state)\./ };

export const fieldsOf = (target: RuleTarget): FieldName[] =>
  (Object.keys(FIELDS) as FieldName[]).filter((name) => !FOREIGN[target].test(name));

export const usesField = (rules: readonly Rule[], pattern: RegExp): boolean =>
  rules.some(({ tests }) => tests.some(({ field }) => pattern.test(field)));

import * as z from "zod";

const CAUSES = [
  "path-missing",
  "path-foreign",
  "nothing-to-import",
  "network-drive",
  "denied",
  "read-only",
  "root-missing",
  "root-empty",
  "downloads-in-root",
  "no-job-folder",
  "removed-early",
  "cross-device",
  "disk-full",
] as const;

const LAYOUT_KINDS = [
  "not-shared",
  "paths-differ",
  "no-hard-links",
  "spare-mount",
  "no-mount",
  "users-differ",
  "undecided",
  "mapping-unused",
  "mapping-broken",
  "mappings-differ",
  "category-shared",
] as const;

const mappingSchema = z.object({
  host: z.string().describe("The download client's Host, as the Arr's settings have it."),
  remotePath: z.string().describe("The folder as the download client names it."),
  localPath: z.string().describe("The same folder as the Arr sees it."),
});

const offerSchema = mappingSchema
  .extend({
    key: z.string().describe("Names it in `only`."),
    instance: z.string(),
    isCertain: z.boolean().describe("Otherwise it is added only when `only` names it."),
    download: z
      .string()
      .optional()
      .describe("A download, as the client names it, that the Arr was seen to have there."),
  })
  .meta({ id: "MappingOffer" });

const findingSchema = z
  .object({
    kind: z.enum([...CAUSES, ...LAYOUT_KINDS]),
    severity: z.enum(["error", "warning", "note"]),
    instance: z.string().optional(),
    title: z.string(),
    steps: z.array(z.string()).describe("The smallest fix."),
    offers: z.array(offerSchema).optional().describe("Remote path mappings that playfit can add; one is enough."),
  })
  .meta({ id: "PathFinding" });

const LONGEST_TEXT = 1_000_000;
const MOST_FILES = 50;

const composeFileSchema = z.strictObject({
  name: z.string().min(1).max(4096).describe("With its folder, if relative paths in several files must be told apart."),
  text: z.string().max(LONGEST_TEXT),
  env: z.string().max(LONGEST_TEXT).optional().describe("The text of the .env file beside it."),
});

const files = z.array(composeFileSchema).max(MOST_FILES);
const message = z.string().max(LONGEST_TEXT).describe("What Sonarr or Radarr says in its log, queue or health check.");
const instance = z.string().optional().describe("Only this instance, or those of this app.");
const failures = z.array(z.string()).describe("Why a service could not be asked.");

export const diagnoseRequestSchema = z.strictObject({
  message,
  instance,
  files: files.optional().describe("Compose files, which give the exact fix where no Arr is connected."),
});

export const diagnosisSchema = z.object({
  recognised: z.boolean(),
  reason: z.string().optional().describe("Why it is not recognised."),
  findings: z.array(findingSchema),
  failures,
});

export const composeRequestSchema = z.strictObject({
  files: files.min(1).describe("An override comes after the file that it amends."),
  nas: z.boolean().optional().describe("Take every folder for a NAS share, whatever its name."),
});

export const composeReportSchema = diagnosisSchema.omit({ failures: true }).extend({
  mounts: z
    .array(z.object({ service: z.string(), source: z.string(), target: z.string(), isNas: z.boolean() }))
    .describe("The mounts that were taken to hold downloads or media."),
  corrected: z.array(z.object({ name: z.string(), text: z.string() })).describe("Each file that changes, whole."),
  changes: z.array(z.string()).describe("What differs in the corrected files."),
  afterwards: z.array(z.string()).describe("What to do beside using the corrected files."),
});

export const checkRequestSchema = z.strictObject({ instance });

export const checkReportSchema = z.object({
  findings: z.array(findingSchema),
  folders: z
    .array(mappingSchema.extend({ instance: z.string(), client: z.string(), isSeen: z.boolean() }))
    .describe("Where each client in `download_clients` puts each instance's downloads."),
  unread: z.array(z.string()).describe("The Arrs' download clients whose folders were not read."),
  failures,
});

export const fixRequestSchema = z.strictObject({
  message: message.optional().describe("Fix only this error; without it, whatever a check finds."),
  instance,
  apply: z.boolean().optional().describe("Without it, nothing is written."),
  only: z.array(z.string()).optional().describe("The keys of the offers to take; without it, those that are certain."),
});

export const fixReportSchema = z.object({
  mappings: z.array(
    offerSchema.extend({ outcome: z.enum(["planned", "added", "failed", "over-limit"]), detail: z.string() }),
  ),
  findings: z.array(findingSchema).describe("Those that the mappings do not cure."),
  failures,
});

export type Cause = (typeof CAUSES)[number];
export type Mapping = z.output<typeof mappingSchema>;
export type MappingOffer = z.output<typeof offerSchema>;
export type PathFinding = z.output<typeof findingSchema>;
export type ComposeFile = z.output<typeof composeFileSchema>;
export type DiagnoseRequest = z.output<typeof diagnoseRequestSchema>;
export type Diagnosis = z.output<typeof diagnosisSchema>;
export type ComposeRequest = z.output<typeof composeRequestSchema>;
export type ComposeReport = z.output<typeof composeReportSchema>;
export type CheckRequest = z.output<typeof checkRequestSchema>;
export type CheckReport = z.output<typeof checkReportSchema>;
export type FixRequest = z.output<typeof fixRequestSchema>;
export type FixReport = z.output<typeof fixReportSchema>;

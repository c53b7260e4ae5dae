import { formatBytes, formatCount } from "../../../shared/base/text/units.ts";
import { labelOf } from "../../../shared/plan/settings/services.ts";
import { downloadsIn } from "../../../shared/stack/workflows/downloads.ts";
import type { ServiceHealth } from "../../../shared/stack/workflows/schemas.ts";
import { explain } from "../../base/files/explain.ts";
import { isLibraryArr } from "../../integrations/arr/arr-api.ts";
import { type ArrAddress, type ArrClient, arrClient, replyList } from "../../integrations/arr/client.ts";
import { type RequestLimits, ServiceError } from "../../integrations/services/request.ts";
import type { Connected } from "../context.ts";
import { readQueue } from "./queue.ts";

export type HealthFacts = Pick<ServiceHealth, "version" | "facts" | "problems">;

type Notice = { type?: string; message?: string | null };

/** A disk is nearly full once it is below both, since 5% of a large array is still plenty. */
const LOW_DISK = { share: 0.05, bytes: 50e9 };

const warning = (message: string): HealthFacts["problems"][number] => ({ level: "warning", message });

const leftOut = (error: unknown): HealthFacts => ({
  facts: [],
  problems: [warning(`A check was left out: ${explain(error).message}`)],
});

function ownChecks(notices: Notice[]): HealthFacts {
  const said = (...types: string[]): string[] =>
    notices.flatMap(({ type = "", message }) => (types.includes(type) && message) || []);
  const errors = said("error").map((message) => ({ level: "error" as const, message }));
  return { facts: said("notice"), problems: [...errors, ...said("warning").map(warning)] };
}

async function queueFacts(...reading: Parameters<typeof readQueue>): Promise<HealthFacts> {
  const downloads = downloadsIn(await readQueue(...reading));
  const stuck = downloads.filter(({ trouble, row }) => trouble && (trouble !== "stalled" || row.status === "warning"));
  return {
    facts: [formatCount(downloads.length, "download")],
    problems:
      stuck.length > 0 ? [warning(`${formatCount(stuck.length, "download")} stuck; the janitor says why.`)] : [],
  };
}

async function missingFacts(api: ArrClient<"sonarr">): Promise<HealthFacts> {
  const { data } = await api.GET("/api/v3/wanted/missing", { params: { query: { pageSize: 1 } } });
  return { facts: [`${data?.totalRecords ?? 0} missing`], problems: [] };
}

async function diskFacts(api: ArrClient<"sonarr">): Promise<HealthFacts> {
  const problems = (await replyList(api.GET("/api/v3/diskspace"))).flatMap(({ path, freeSpace = 0, totalSpace = 0 }) =>
    freeSpace < Math.min(totalSpace * LOW_DISK.share, LOW_DISK.bytes)
      ? warning(`"${path}" has only ${formatBytes(freeSpace)} free.`)
      : [],
  );
  return { facts: [], problems };
}

async function indexerFacts(api: ArrClient<"prowlarr">): Promise<HealthFacts> {
  const [indexers, statuses] = await Promise.all([
    replyList(api.GET("/api/v1/indexer")),
    replyList(api.GET("/api/v1/indexerstatus")),
  ]);
  const enabled = indexers.filter(({ enable }) => enable);
  const problems = enabled.flatMap(({ id, name }) => {
    const until = statuses.find(({ indexerId }) => indexerId === id)?.disabledTill;
    return until && Date.parse(until) > Date.now() ? warning(`"${name}" fails, and is not asked until ${until}.`) : [];
  });
  return { facts: [formatCount(enabled.length, "indexer")], problems };
}

/** Throws if the Arr cannot be reached at all. One part that fails later is a warning, and the rest still shows. */
export async function arrHealth(instance: Connected<ArrAddress["kind"]>, limits: RequestLimits): Promise<HealthFacts> {
  const api = arrClient<"sonarr">(instance, limits);
  const prowlarr = arrClient<"prowlarr">(instance, limits);
  const { data: status } = await (isLibraryArr(instance)
    ? api.GET("/api/v3/system/status")
    : prowlarr.GET("/api/v1/system/status"));
  if (!status?.version || (status.appName ?? instance.kind).toLowerCase() !== instance.kind)
    throw new ServiceError(
      `That address is ${status?.appName ?? "no Arr"}, not ${labelOf(instance)}; correct it.`,
      200,
    );
  const asked = isLibraryArr(instance)
    ? [
        replyList(api.GET("/api/v3/health")).then(ownChecks),
        queueFacts(instance, limits),
        missingFacts(api),
        diskFacts(api),
      ]
    : [replyList(prowlarr.GET("/api/v1/health")).then(ownChecks), indexerFacts(prowlarr)];
  const parts = await Promise.all(asked.map((part) => part.catch(leftOut)));
  return {
    version: status.version,
    facts: parts.flatMap(({ facts }) => facts),
    problems: parts.flatMap(({ problems }) => problems),
  };
}

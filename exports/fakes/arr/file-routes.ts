import { rmSync } from "node:fs";
import { type FakeReply, type RouteRequest, type Routes, reply } from "../server.ts";
import { allById, byId, idsOf } from "./api.ts";
import { dropFile } from "./library.ts";
import { isSceneName } from "./names.ts";
import { showFile } from "./resources.ts";
import type { Fields, LanguageRow, MediaFileRow, QualityRow, RadarrApi, SonarrApi, WithId } from "./rows.ts";
import { type ArrState, titleOf } from "./state.ts";

/** Sonarr 3 has one `language`. */
type SentFile = SonarrApi["EpisodeFileResource"] &
  Pick<RadarrApi["MovieFileResource"], "edition"> & { language?: SonarrApi["Language"] };
type SentIds = SonarrApi["EpisodeFileListResource"] & Pick<RadarrApi["MovieFileListResource"], "movieFileIds">;

export function fileRoutes(arr: ArrState): Routes {
  const { title, file: noun } = arr.words;
  const base = `/${noun.toLowerCase()}`;
  const show = (file: MediaFileRow) => showFile(arr, file);

  // Only the id counts, so an id from the other app silently means something else.
  function lookUp<Named extends LanguageRow | QualityRow>(
    rows: Named[],
    sent: { id?: number; name?: string | null } | undefined,
    kind: string,
  ): Named {
    const row = rows.find(({ id }) => id === (sent?.id ?? 0));
    if (!row || (sent?.name && sent.name !== row.name)) {
      arr.violations.push(`${kind} ${sent?.id} is ${row?.name ?? "unknown"} in ${arr.words.name}, not ${sent?.name}`);
    }
    if (!row) throw reply(500, { message: `ID does not match a known ${kind}` });
    return row;
  }

  function edit(file: MediaFileRow, sent: SentFile): Fields {
    const languages = arr.isV3 ? sent.language && [sent.language] : sent.languages;
    if (languages)
      file.languages = languages.map((it) => lookUp(arr.languages, it, "language")).filter((it) => it.id >= 0);
    if (sent.quality) {
      const revision = { version: 1, real: 0, isRepack: false, ...sent.quality.revision };
      file.quality = { quality: lookUp(arr.qualities, sent.quality.quality, "quality"), revision };
    }
    if (sent.sceneName && isSceneName(arr.app, sent.sceneName)) file.sceneName = sent.sceneName;
    file.releaseGroup = sent.releaseGroup ?? file.releaseGroup;
    file.indexerFlags = sent.indexerFlags ?? file.indexerFlags;
    file.releaseType = sent.releaseType ?? file.releaseType;
    file.edition = sent.edition ?? file.edition;
    return show(file);
  }

  function overwrite({ id, body }: RouteRequest<SentFile & Fields>): FakeReply {
    const file = byId(arr.files, id);
    const blanks = { quality: arr.quality("Unknown"), ...(!arr.isSonarr && { languages: [], edition: "" }) };
    const lost = Object.keys(blanks).filter((name) => body[name] === undefined);
    if (lost.length > 0) arr.violations.push(`PUT ${base}/${id} wiped ${lost.join(", ")}`);
    const { quality, sceneName, releaseGroup } = body;
    Object.assign(file, blanks);
    return reply(202, edit(file, arr.isSonarr ? { quality, sceneName, releaseGroup } : body));
  }

  function bulk({ body }: RouteRequest<(WithId & SentFile)[]>): FakeReply {
    if (!arr.isSonarr && !arr.atLeast("5.21.1.9799")) return reply(405);
    if (!Array.isArray(body) || body.length === 0) {
      arr.violations.push(`PUT ${base}/bulk takes an array of records`);
      return reply(400, { message: "The body must be an array of records" });
    }
    const ids = body.map(({ id }) => id);
    const edited = allById(arr.files, ids).map((file) => edit(file, byId(body, file.id)));
    return reply(202, edited);
  }

  function editor({ body }: RouteRequest<SentIds>): FakeReply {
    const edited = allById(arr.files, idsOf(body[`${noun}Ids`])).map((file) => edit(file, body));
    return reply(202, edited);
  }

  async function destroy(files: MediaFileRow[]): Promise<object> {
    for (const file of files) {
      if (!arr.expectsDeletes)
        arr.violations.push(`DELETE of file record ${file.id} deleted "${file.relativePath}" from disk`);
      rmSync(arr.localPath(titleOf(arr, file), file.relativePath), { force: true });
      await dropFile(arr, file, "manual");
    }
    return {};
  }

  function list({ query }: RouteRequest) {
    const titleIds = idsOf(query[`${title}Id`]);
    const fileIds = idsOf(query[`${noun}Ids`]);
    if (titleIds.length > 0) return arr.files.filter((file) => titleIds.includes(file.titleId)).map(show);
    if (fileIds.length > 0) return allById(arr.files, fileIds).map(show);
    arr.violations.push(`GET ${base} needs ${title}Id or ${noun}Ids`);
    return reply(400, { message: `${title}Id or ${noun}Ids must be provided` });
  }

  return {
    [`GET ${base}`]: list,
    [`GET ${base}/:id`]: ({ id }) => show(byId(arr.files, id)),
    [`PUT ${base}/:id`]: overwrite,
    [`PUT ${base}/bulk`]: bulk,
    [`PUT ${base}/editor`]: editor,
    [`DELETE ${base}/:id`]: ({ id }) => destroy([byId(arr.files, id)]),
    [`DELETE ${base}/bulk`]: ({ body }: RouteRequest<SentIds>) =>
      destroy(allById(arr.files, idsOf(body[`${noun}Ids`]))),
  };
}

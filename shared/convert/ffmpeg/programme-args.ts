import type { MediaInfo } from "../../media/info/media-info.ts";

/** Without these, ffmpeg puts every stream of a transport stream in one programme with a name of its own choosing. */
export function programmeArgs({ programmes = [] }: MediaInfo): string[] {
  return programmes.flatMap(({ number, name, provider, streams }, at) => [
    "-program",
    [`program_num=${number}`, ...streams.map((index) => `st=${index}`)].join(":"),
    ...(name ? [`-metadata:p:${at}`, `service_name=${name}`] : []),
    ...(provider ? [`-metadata:p:${at}`, `service_provider=${provider}`] : []),
  ]);
}

import { writeFileSync } from "node:fs";
import { dirname, join, parse } from "node:path";
import { fakeRadarr, fakeSonarr } from "../fakes/arr.ts";
import { fakePlex } from "../fakes/plex.ts";
import { agentBox, arrVariables, putFilm } from "../support/agent.ts";
import { TWO_CUES } from "../support/films.ts";

export const SONARR = {
  app: "Sonarr",
  fake: fakeSonarr,
  file: "Season 01/Harbor Watch - S01E01.mkv",
  sceneName: "Harbor.Watch.S01E01.1080p.WEB-DL.H.264-GRP",
};
export const RADARR = {
  app: "Radarr",
  fake: fakeRadarr,
  file: "Harbor Watch (2024).mkv",
  sceneName: "Harbor.Watch.2024.1080p.WEB-DL.H.264-GRP",
};

/** An Arr and a Plex on one library, with a title that is about to be imported. */
export async function arrScene({ app, fake, file, sceneName } = SONARR, options = {}, titleOptions = {}) {
  const box = agentBox();
  const arr = await fake({ root: box.dir, unmonitorDeleted: true, ...options });
  const plex = await fakePlex({ sections: [{ path: "/elsewhere" }, { path: box.dir }] });
  const title = arr.addTitle({ title: "Harbor Watch", year: 2024, ...titleOptions });
  const mkv = join(title.dir, file);
  const named = (ending) => join(dirname(mkv), parse(mkv).name + ending);
  const env = { ...arrVariables(arr, app.toUpperCase()), PLEX_URL: plex.url, PLEX_TOKEN: plex.token };

  async function importFilm({ film, sidecars = [".en.srt", ".nfo"], ...known } = {}) {
    await putFilm(mkv, film);
    for (const ending of sidecars) writeFileSync(named(ending), TWO_CUES);
    const episodes = [{ number: 1, title: "Pilot" }];
    return arr.importFile(title, file, {
      quality: "WEBDL-1080p",
      sceneName,
      releaseGroup: "GRP",
      season: 1,
      episodes,
      ...known,
    });
  }
  const serve = (args?, more = {}) => box.serve(args, { ...more, env: { ...env, ...more.env } });
  const rescans = () => arr.commands.filter(({ name }) => name.startsWith("Rescan"));
  return { box, env, arr, plex, title, mkv, mp4: named(".mp4"), named, importFilm, serve, rescans };
}

/** Sends the import's webhook, and gives the job once every service has been told. */
export async function handle(agent, { webhook }) {
  return agent.settled((await agent.hook(webhook)).json.entry.id);
}

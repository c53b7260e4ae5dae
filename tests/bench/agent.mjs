import { once } from "node:events";
import { copyFileSync, readdirSync } from "node:fs";
import { Agent, createServer, request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import Sqlite from "libsql";
import { dtsFilm } from "./films.mjs";
import { folder, report } from "./measure.mjs";
import { clip, libraryOf, newFolder, serve } from "./served.mjs";

const [EVENTS, IN_FLIGHT, ROWS] = [500, 20, 100_000];

export async function run() {
  await burst();
  await pages();
}

/** The 99th percentile, in ms, of posting every body with several in flight. */
async function p99({ port, headers }, bodies) {
  const agent = new Agent({ keepAlive: true });
  const [waiting, times] = [[...bodies], []];
  const sender = async () => {
    for (let body = waiting.pop(); body; body = waiting.pop()) {
      const started = performance.now();
      const [response] = await once(
        request({ host: "127.0.0.1", port, path: "/webhook", method: "POST", headers, agent }).end(body),
        "response",
      );
      const answer = await text(response);
      if (response.statusCode !== 202) throw new Error(answer);
      times.push(performance.now() - started);
    }
  };
  await Promise.all(Array.from({ length: IN_FLIGHT }, sender));
  agent.destroy();
  return times.sort((a, b) => a - b)[Math.ceil(times.length * 0.99) - 1];
}

async function burst() {
  const library = libraryOf(EVENTS, clip("160x120"));
  const bodies = readdirSync(library, { recursive: true })
    .filter((name) => name.endsWith(".mkv"))
    .map((relativePath, id) =>
      JSON.stringify({ eventType: "Download", series: { id: 1, path: library }, episodeFile: { id, relativePath } }),
    );
  const bare = createServer((incoming, response) => text(incoming).then(() => response.writeHead(202).end()));
  await once(bare.listen(0, "127.0.0.1"), "listening");

  copyFileSync(join(folder, dtsFilm(10)), join(library, "long.mkv"));
  const agent = await serve(library, newFolder(), ["--video-quality", "720p", "--allow-quality-loss"]);
  await agent.scanned();
  const { id } = await agent.api("jobs", { path: join(library, "long.mkv") });
  while (!(await agent.api(`jobs/${id}`)).progress?.fraction) await sleep(100);
  const peer = await p99(bare.address(), bodies);
  const ours = await p99(agent, bodies);
  const [{ total }, { status }] = [await agent.api("jobs"), await agent.api(`jobs/${id}`)];
  if (total !== EVENTS + 1 || status !== "running")
    throw new Error("The burst did not queue every file beside a running job.");
  report(
    `p99 of ${EVENTS} webhooks during a transcode`,
    `${IN_FLIGHT} in flight; a server that does nothing, ${peer.toFixed(0)} ms`,
    ours,
    100,
    " ms",
  );
  bare.close();
  await agent.stop();
}

/** Probing so many files would take an hour, so one scanned row is repeated, in a library that is then unmounted. */
async function pages() {
  const [library, home] = [libraryOf(1, clip("160x120")), newFolder()];
  const first = await serve(library, home);
  await first.scanned();
  await sleep(10_000);
  report("the idle agent", "with one file", first.memory(), 120, " MB");
  await first.stop();
  const db = new Sqlite(join(home, "playfit.db"));
  const root = join(library, "unmounted");
  const same = "size, modified, inode, disk, action, settings_key, checked, error, plan, media";
  db.prepare(
    `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${ROWS})
     INSERT INTO files (path, library, ${same})
     SELECT ?1 || '/Series ' || (i * 7919 % 2000) || '/Season 01/An episode with a name of the usual length ' || i || '.mkv', ?1, ${same}
     FROM n, (SELECT * FROM files LIMIT 1)`,
  ).run([root]);
  db.close();

  const agent = await serve(root, home);
  await agent.scanned();
  const times = [];
  const queries = [
    "",
    "offset=50000",
    "offset=99900",
    "action=audio&offset=99900",
    `library=${root}&offset=99900`,
    "search=length 9999",
  ];
  for (const path of [...queries.map((query) => `library/files?${query}`), "library"]) {
    const started = performance.now();
    const { items, total, files } = await agent.api(path);
    times.push(performance.now() - started);
    if (files ? files !== ROWS : items.length === 0 || (total !== ROWS && !path.includes("search")))
      throw new Error(`${path} is not whole.`);
  }
  const detail = `first, middle, last, by action, by library, a search and the summary: ${times.map((time) => time.toFixed(0)).join(", ")} ms`;
  report(`the slowest page of ${ROWS} files`, detail, Math.max(...times), 100, " ms");
  await agent.stop();
}

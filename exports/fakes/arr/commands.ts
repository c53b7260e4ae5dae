import { isDeepStrictEqual } from "node:util";
import { reply } from "../server.ts";
import { allById, byId, idsOf, readRoutes, timestamp } from "./api.ts";
import { renameFiles } from "./rename.ts";
import { beginScan } from "./scan.ts";

const THREADS = 3;
const isOpen = ({ status }) => status === "queued" || status === "started";

function latch() {
  let open = () => {};
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { opened, open };
}

export function createCommands(arr) {
  const { title, Title } = arr.words;
  const [idName, idsName, rescan] = [`${title}Id`, `${title}Ids`, `Rescan${Title}`];
  const rows = [];
  const outcomes = [];
  let gate = Promise.resolve();

  function titleFor(id) {
    const row = arr.titles.find((row) => row.id === id);
    if (!row) throw new Error(`${Title} with ID ${id} does not exist`);
    return row;
  }
  function scan(ids) {
    const scans = (ids.length > 0 ? ids.map(titleFor) : arr.titles).map((row) => beginScan(arr, row));
    return async () => {
      for (const finish of scans) await finish();
    };
  }

  const episodesOf = (body) => arr.episodes.filter(({ titleId }) => titleId === titleFor(body[idName]).id);
  /** It finds nothing, and notes the time. */
  const search = (name, takes, itemsOf) => ({
    name,
    takes,
    begin: (body) => () => {
      for (const item of itemsOf(body)) item.lastSearchTime = timestamp();
    },
  });

  // `begin` runs as the command starts, and gives the rest of the work.
  const kinds = [
    { name: rescan, takes: [idName], begin: (body) => scan(Number.isInteger(body[idName]) ? [body[idName]] : []) },
    { name: `Refresh${Title}`, takes: [idsName], begin: (body) => scan([body[idsName] ?? []].flat()) },
    {
      name: "RenameFiles",
      takes: [idName, "files"],
      begin: (body) => () => renameFiles(arr, titleFor(body[idName]), body.files),
    },
    ...(arr.isSonarr
      ? [
          search("EpisodeSearch", ["episodeIds"], (body) => allById(arr.episodes, idsOf(body.episodeIds))),
          search("SeasonSearch", [idName, "seasonNumber"], (body) =>
            episodesOf(body).filter(({ season }) => season === body.seasonNumber),
          ),
          search("SeriesSearch", [idName], episodesOf),
        ]
      : [search("MoviesSearch", [idsName], (body) => idsOf(body.movieIds).map(titleFor))]),
  ];

  function end(row, status, exception?) {
    const result = status === "completed" ? "successful" : "unsuccessful";
    Object.assign(row, { status, exception, ended: timestamp(), result: arr.isV3 ? undefined : result });
  }

  async function run(row, kind, held?) {
    if (!held) await arr.sleep(arr.commandDelayMs);
    while (!held && rows.filter(({ status }) => status === "started").length >= THREADS) await arr.sleep(5);
    if (row.status !== "queued") return;
    Object.assign(row, { status: "started", started: timestamp() });
    try {
      const finish = kind.begin(row.body);
      await (held ?? arr.sleep(arr.commandDelayMs));
      await gate;
      if (row.status !== "started") return;
      const outcome = held ? undefined : outcomes.shift();
      if (!outcome) await finish();
      end(row, outcome?.status ?? "completed");
      Object.assign(row, outcome);
    } catch (error) {
      end(row, "failed", error.message);
    }
  }

  function push(kind, args, held?) {
    const body = { name: kind.name, ...args };
    const equal = rows.find((row) => isOpen(row) && isDeepStrictEqual(row.body, body));
    if (equal && !held) return { row: equal };
    const result = arr.isV3 ? undefined : "unknown";
    const row = { id: arr.nextId("command"), name: kind.name, body, status: "queued", result, queued: timestamp() };
    rows.push(row);
    return { row, done: run(row, kind, held) };
  }

  function post({ body }) {
    arr.commands.push(body);
    const kind = kinds.find(({ name }) => name.toLowerCase() === String(body.name).toLowerCase());
    if (!kind) {
      arr.violations.push(`there is no command ${body.name}`);
      return reply(500, { message: "Sequence contains no matching element" });
    }
    const isId = (value) => Number.isInteger(value) && value > 0;
    for (const name of kind.takes) {
      const value = body[name];
      if (name === "seasonNumber" && Number.isInteger(value)) continue;
      if (name === idName ? isId(value) : Array.isArray(value) && value.length > 0 && value.every(isId)) continue;
      const effect = /^(Rescan|Refresh)/.test(kind.name) ? " scans the whole library" : "";
      arr.violations.push(`${kind.name} without a proper ${name}${effect}`);
    }
    for (const name of Object.keys(body)) {
      if (!["name", "priority", ...kind.takes].includes(name)) arr.violations.push(`${kind.name} takes no ${name}`);
    }
    return reply(201, push(kind, Object.fromEntries(kind.takes.map((name) => [name, body[name]]))).row);
  }

  const routes = {
    ...readRoutes("command", rows),
    "POST /command": post,
    "DELETE /command/:id": ({ id }) =>
      byId(rows, id).status === "queued"
        ? end(byId(rows, id), "cancelled")
        : reply(409, { message: "Unable to cancel" }),
  };

  const controls = {
    /** Starts a rescan that lists the folder at once and stays `started` until it is released. */
    holdScan({ id }) {
      const { opened, open } = latch();
      const { row, done } = push(kinds[0], { [idName]: id }, opened);
      return {
        id: row.id,
        release() {
          open();
          return done;
        },
      };
    },
    /** Keeps every command in `started` until the function this gives is called. */
    holdCommands() {
      const { opened, open } = latch();
      gate = opened;
      return open;
    },
    /** The next posted command does nothing and ends this way. */
    failNextCommand(status = "failed") {
      outcomes.push({ status, result: "unsuccessful", message: "Injected failure" });
    },
    restart() {
      for (const row of rows.filter(isOpen)) end(row, "orphaned");
    },
  };
  return { routes, controls };
}

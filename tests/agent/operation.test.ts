import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "libsql";
import { expect, test } from "vitest";
import { serve as serveHttp } from "../fakes/server.ts";
import { agentBox, putFilm, until } from "../support/agent.ts";
import { thorough } from "../support/depth.ts";
import { sha } from "../support/films.ts";
import { smtpServer } from "../support/smtp.ts";

test("a database from a newer version, or a damaged one, is refused untouched", async () => {
  const box = agentBox();
  await (await box.serve()).stop();
  const path = join(box.home, "playfit.db");
  const db = new Sqlite(path);
  expect(db.prepare("PRAGMA journal_mode").get().journal_mode).toBe("wal");
  db.exec("PRAGMA user_version = 99; PRAGMA wal_checkpoint(TRUNCATE)");
  db.close();
  for (const message of [/newer playfit \(format 99/, /cannot be opened.*move it away/]) {
    const before = sha(path);
    expect(await box.run("serve --host 127.0.0.1 --port 0")).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(message),
    });
    expect(sha(path)).toBe(before);
    writeFileSync(path, "not a database ".repeat(100));
  }
});

test("a database of format 1 keeps its jobs and its index", async () => {
  const box = agentBox();
  const first = await box.serve();
  const { id } = await first.finished((await first.add(await putFilm(box.path("in.mkv")))).id);
  await first.stop();
  const db = new Sqlite(join(box.home, "playfit.db"));
  db.exec(`ALTER TABLE files DROP COLUMN facts; UPDATE jobs SET data = json_remove(data, '$.reviews');
    ALTER TABLE handled RENAME TO rests; DROP TABLE probes; ALTER TABLE files DROP COLUMN error_parts;
    UPDATE jobs SET data = json_set(json_remove(data, '$.films', '$.kind', '$.destination'),
      '$.resultFingerprint', data ->> '$.films[0].fingerprint');
    DROP TABLE versions; DROP TABLE plays; DROP TABLE played_media;
    DROP TABLE audit; DROP TABLE tokens; PRAGMA user_version = 1; PRAGMA wal_checkpoint(TRUNCATE)`);
  db.close();
  const agent = await box.serve();
  await agent.scanned();
  expect(await agent.job(id)).toMatchObject({ status: "done", reviews: [], kind: "convert", undoable: true });
  expect((await agent.api.probes()).items).toMatchObject([{ path: box.path("in.mp4"), facts: expect.any(String) }]);
});

thorough("a taken port or home, and a wrong setting, stop the start with the next step", async () => {
  const [box, other] = [agentBox(), agentBox()];
  const { ready } = await box.serve();
  expect(await box.run("serve --host 127.0.0.1 --port 0")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/its own PLAYFIT_HOME/),
  });
  expect(await other.run(`serve --host 127.0.0.1 --port ${ready.port}`)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/another --port/),
  });
  const cases = [
    ['trusted_networks = "192.168.1"', /trusted_networks: .* not an address/],
    ['[libraries.tv]\npath = "/tv"\nkeep_audoi = "eng"', /libraries.tv.keep_audoi: .*keep_audio/],
    ['[libraries.tv]\npath = "/tv"\ndevice = "rokoo"', /roku/],
    ['[arr.main]\npath_map = { "/a" = "/b" }', /needs a kind/],
    ['[arr.sonarr]\nurl = "http://127.0.0.1:1"', /SONARR_API_KEY/],
    ['[arr.sonarr]\npath_map = { "tv" = "/b" }', /arr.sonarr.path_map: /],
    ['window = "25:00-03:00"', /daily window/],
  ];
  for (const [toml, message] of cases) {
    other.configure(toml);
    expect(await other.run("serve --host 127.0.0.1 --port 0"), toml).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(message),
    });
  }
});

test("saved settings rank last, apply at once, reach the command line, and keep a secret only for its address", async () => {
  const box = agentBox();
  await putFilm(box.path("in.mkv"));
  box.configure('surround = "drop"');
  const agent = await box.serve([]);
  const save = (body) => agent.api.saveSettings({ body });
  const plex = { url: "http://127.0.0.1:1", token: "first-token" };
  expect(await save({ device: "any", surround: "keep", media_servers: { plex } })).toMatchObject({
    values: { device: ["any"], surround: "drop" },
    saved: { surround: "keep", mediaServers: { plex: { token: "********" } } },
    fixedBy: { surround: "config", library: "flag" },
  });
  expect([(await agent.scanned()).actions.none, (await box.json("plan in.mkv")).action]).toEqual([1, "none"]);

  await save({ mediaServers: { plex: { ...plex, token: "********", pathMap: "/a=/b" } }, surround: null });
  await expect(save({ mediaServers: { plex: { url: "http://127.0.0.1:2", token: "********" } } })).rejects.toThrow(
    /Type the secret again/,
  );
  await expect(save({ device: "rokoo" })).rejects.toMatchObject({ status: 400 });
  expect(JSON.parse(readFileSync(join(box.home, "saved-settings.json"), "utf8")).values).toEqual({
    device: "any",
    mediaServers: { plex: { ...plex, pathMap: "/a=/b" } },
  });
});

test("the log goes to stderr and to a file a day, by settings that change while it runs", async () => {
  const box = agentBox();
  const folder = join(box.home, "logs");
  mkdirSync(folder);
  for (const name of ["2001-01-01.log", "notes.txt"]) writeFileSync(join(folder, name), "");
  const agent = await box.serve();
  await until(() => !readdirSync(folder).includes("2001-01-01.log"));
  const fail = async (name) => agent.finished((await agent.hook({ file_path: box.path(name) })).json.entry.id);
  const found = async (search) => [
    agent.text.stderr.includes(search),
    (await agent.api.logs({ query: { search } })).total > 0,
  ];

  await fail("first\nforged\u001b[31m.mkv");
  await until(
    () =>
      void expect(agent.text.stderr).toMatch(
        /^\d{4}-\S+Z \| ERROR \| ".*first forged\ufffd.* \| \[Alerts\] \| \{"job":"\w+"\}$/m,
      ),
  );
  expect((await agent.api.logs({ query: { level: "error" } })).items).toMatchObject([
    { level: "ERROR", source: "Alerts", meta: { job: expect.any(String) } },
  ]);
  const steps = [
    [{ log_console: false }, [false, true]],
    [{ log_console: true, log_file: false }, [true, false]],
    [{ log_file: true, logging: false }, [false, false]],
  ];
  for (const [at, [body, places]] of steps.entries()) {
    await agent.api.saveSettings({ body });
    await fail(`step-${at}.mkv`);
    await until(async () => void expect(await found(`step-${at}`)).toEqual(places));
  }
  await agent.api.saveSettings({ body: { logging: true, log_level: "warn" } });
  await agent.hook({ eventType: "Test" });
  expect([await found("Received Test"), readdirSync(folder).includes("notes.txt")]).toEqual([[false, false], true]);
});

test("alerts go by e-mail and by webhook, wait for a server that is down, and come in no flood", async () => {
  const box = agentBox();
  const smtp = await smtpServer({ user: "playfit", password: "mail-secret" });
  const posts = [];
  const receiver = await serveHttp(({ body }) => void posts.push(body), []);
  box.configure(`
    [alerts]
    webhook = "${receiver.url}/hook"
    [alerts.email]
    to = "one@example.org, two@example.org"
    from = "playfit@example.org"
    host = "127.0.0.1"
    port = ${smtp.port}
    security = "none"
    user = "playfit"
    password = "mail-secret"`);
  const agent = await box.serve();
  expect(await agent.api.testAlerts()).toMatchObject({ ok: true });

  receiver.down();
  await agent.add(await putFilm(box.path("fine.mkv")));
  await agent.hook({ file_path: box.path("<!here>\r\nBcc: x@example.org.mkv") });
  await until(() => smtp.mails.length === 2);
  expect(smtp.mails[1]).toMatchObject({
    to: ["one@example.org", "two@example.org"],
    head: expect.stringContaining("Subject: playfit: A job failed"),
  });
  expect(smtp.mails[1].head).not.toMatch(/Bcc/);
  receiver.up();
  await until(() => posts.length === 2);
  expect(posts[1]).toMatchObject({
    event: "job-failed",
    job: { status: "failed" },
    text: expect.stringContaining("&lt;!here&gt;"),
  });

  for (let at = 0; at < 25; at++) await agent.hook({ file_path: box.path(`${at}.mkv`) });
  await agent.idle();
  await until(() => posts.at(-1).message.includes("only to the log"));
  expect(posts).toHaveLength(21);
});

import { spawnSync } from "node:child_process";
import { chmodSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT, tempFolder } from "../support/cli.ts";
import { isRoot } from "../support/privileges.ts";

/** The image's entry script, with a program that prints who it runs as. */
function container() {
  const folder = tempFolder();
  const [program, entry, home] = ["program", "entry", "config"].map((name) => join(folder, name));
  chmodSync(folder, 0o755);
  writeFileSync(entry, readFileSync(join(ROOT, "packaging/entry")), { mode: 0o755 });
  writeFileSync(program, '#!/bin/sh\necho "$(id -u) $(id -G) $(umask) $(date +%Z) $# $2"', { mode: 0o755 });
  function run(variables, prefix = []) {
    const env = { PATH: process.env.PATH, PLAYFIT_PROGRAM: program, PLAYFIT_HOME: home, TZ: "UTC", ...variables };
    const [command, ...args] = [...prefix, entry, "serve", "two $words"];
    const { status, stdout, stderr } = spawnSync(command, args, { env, encoding: "utf8" });
    return [status, (stdout + stderr).trim()];
  }
  return { home, run };
}

describe.runIf(isRoot && process.platform === "linux")("the image's entry script", () => {
  test("drops root, keeps added groups, and gives away playfit's own files but no film", () => {
    const { home, run } = container();
    mkdirSync(join(home, "logs"), { recursive: true });
    for (const name of ["playfit.db", "logs/a.log", "film.mkv"]) writeFileSync(join(home, name), "");
    const variables = { PUID: "1234", PGID: "99", UMASK: "002", TZ: "JST-9" };
    expect(run(variables, ["setpriv", "--groups", "0,44"])).toEqual([
      0,
      expect.stringMatching(/^1234 99 44 .*0002 JST 2 two \$words$/),
    ]);
    expect([".", "playfit.db", "logs/a.log", "film.mkv"].map((name) => statSync(join(home, name)).uid)).toEqual([
      1234, 1234, 1234, 0,
    ]);
  });

  test("runs as the user that it was started as, if that is not root", () => {
    const prefix = ["setpriv", "--reuid", "77", "--regid", "78", "--clear-groups"];
    expect(container().run({ PUID: "1234" }, prefix)).toEqual([0, "77 78 0022 UTC 2 two $words"]);
  });

  test.each([
    [{ PUID: "media" }, /PUID and PGID are "media".*id/],
    [{ PGID: "1:2" }, /PUID and PGID/],
    [{ UMASK: "rwx" }, /UMASK is "rwx"; write it like 022/],
  ])("refuses %j", (variables, message) => {
    expect(container().run(variables)).toEqual([2, expect.stringMatching(message)]);
  });
});

import { chmodSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { fakeRadarr, fakeSonarr } from "../fakes/arr.ts";
import { agentBox, arrVariables, putFilm } from "../support/agent.ts";
import { tempFolder } from "../support/cli.ts";
import { OBEYING_MODES } from "../support/privileges.ts";
import { startRedis } from "../support/redis.mjs";
import { standInFfmpeg } from "../support/stand-in.ts";

test("a sound set-up passes every check, and nothing is left behind", async () => {
  const [box, redis] = [agentBox(), await startRedis(tempFolder())];
  onTestFinished(redis.stop);
  await putFilm(box.path("in.mkv"));
  const sonarr = await fakeSonarr({ root: box.dir, remoteRoot: "/tv" });
  const env = { ...arrVariables(sonarr), SONARR_PATH_MAP: `/tv=${box.dir}`, PLAYFIT_REDIS_URL: redis.url };
  const { lines } = await box.succeed(["doctor", "--library", box.dir, "--device", "roku"], { env });
  expect(lines.map(({ check, status }) => `${check} ${status}`)).toEqual(
    ["ffmpeg", "hardware", "home", "library", "connection", "path map", "redis"].map((check) => `${check} ok`),
  );
  expect([box.files(), sonarr.writes(), (await box.run("ping")).code]).toEqual([["in.mkv"], [], 1]);
});

test("each fault is named with its fix, all in one run", async () => {
  const [box, redis, locked] = [agentBox(), await startRedis(tempFolder()), tempFolder()];
  onTestFinished(redis.stop);
  await putFilm(box.path("in.mkv"));
  chmodSync(locked, 0o555);
  const [sonarr, radarr] = [await fakeSonarr({ root: box.dir, remoteRoot: "/tv" }), await fakeRadarr()];
  const lean = standInFfmpeg(({ args, real }) => {
    if (!args.includes("-filters") && !args.includes("-encoders")) return args;
    process.stdout.write(real(args, "pipe").stdout.replace(/.*(zscale|libx264|nvenc).*/g, ""));
    return 0;
  });
  box.configure(`library = ${JSON.stringify([box.dir, locked, box.path("gone")])}
    min_free_space = "900000GB"
    redis_url = "${redis.url.replace("redis-password", "wrong-password")}"
    arr.sonarr = { url = "${sonarr.url}", api_key = "${sonarr.apiKey}", path_map = { "/tv" = "${box.path("../nowhere")}" } }
    arr.radarr = { url = "${radarr.url}", api_key = "wrong" }`);
  const { code, stdout } = await box.run("doctor --hw-accel nvenc", { ...lean, ...OBEYING_MODES });
  expect([code, stdout]).toEqual([1, expect.not.stringContaining("wrong-password")]);
  for (const line of [
    /FAILURE +ffmpeg +It lacks libx264.*full build/,
    /WARNING +ffmpeg +It lacks zscale, so HDR/,
    /FAILURE +hardware .*no h264_nvenc.*driver/,
    /FAILURE +library .* is free .*free some space/,
    /WARNING +devices .*name yours/,
    /FAILURE +library .*may not write.*give it that right/,
    /FAILURE +library .*but not .*gone.*mounted/,
    /FAILURE +connection +Sonarr.*add a path mapping/,
    /FAILURE +path map .*nowhere", which is not here; mount it/,
    /FAILURE +connection +Radarr refused the key.*copy it again/,
    /FAILURE +redis .*WRONGPASS.*redis_url/,
  ])
    expect(stdout).toMatch(line);
});

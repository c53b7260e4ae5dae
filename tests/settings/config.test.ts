import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { resolveTarget } from "../../shared/plan/devices/target.ts";
import { settingsFrom } from "../../shared/plan/settings/resolve.ts";
import { sandbox } from "../support/cli.ts";
import { film } from "../support/films.ts";

async function configured(content) {
  const box = sandbox();
  await film(box.path("in.mkv"));
  writeFileSync(join(box.home, "config.toml"), content);
  return box;
}

const CONFIG = '# Wohnzimmer, größer\ndevice = ["roku_ultra"]\npassthrough = "ac3"\n';

test.each([
  ["clean", CONFIG],
  ["with a BOM and CRLF", `\ufeff${CONFIG.replaceAll("\n", "\r\n")}`],
  ["in UTF-16 LE", Buffer.from(`\ufeff${CONFIG}`, "utf16le")],
  ["in UTF-16 BE without a mark", Buffer.from(CONFIG, "utf16le").swap16()],
  ["with a Latin-1 comment", Buffer.from(CONFIG, "latin1")],
  ["in capitals", CONFIG.toUpperCase()],
])("a config %s is read", async (_, content) => {
  expect((await (await configured(content)).succeed("plan in.mkv")).action).toBe("none");
});

test("a flag outranks a variable, and a variable the config", async () => {
  const box = await configured('device = "any"\ncontainer = "keep"');
  const env = { PLAYFIT_CONTAINER: "mp4" };
  const target = async (...args) => (await box.succeed(...args)).container.to;
  expect([
    await target("plan in.mkv"),
    await target("plan in.mkv", { env }),
    await target("plan in.mkv --container mkv", { env }),
  ]).toEqual(["mkv", "mp4", "mkv"]);
});

test.each([
  ["", "--device chromcast", /Unknown device "chromcast". Did you mean "chromecast"/],
  ["", "--device roku@jelyfin", /Did you mean "jellyfin"/],
  ["", "--device roku@infuse", /no Infuse app for roku/],
  ["", "--surround dorp", /--surround: .*Did you mean "drop"/],
  ["", "--suround drop", /Did you mean --surround/],
  ["", "--max-video-bitrate fast", /not a usable bitrate/],
  ["", "--video-codec hevc", /cannot play HEVC/],
  ["", "--config gone.toml", /gone.toml" does not exist/],
  ['device = "roku_ultar"', "", /Did you mean "roku_ultra"/],
  ['keep_audo = "eng"', "", /config.toml, keep_audo: .*Did you mean "keep_audio"/],
  ['video_quality = "1008p"', "--video-quality 720p", /video_quality: .*Did you mean "1080p"/],
  ["\ndevice = roku", "", /config.toml, line 2/],
  [Buffer.from('work_dir = "/größe"', "latin1"), "", /line 1: .*save the file as UTF-8/],
  ['[[custom_devices.tv.video]]\ncodec = "h264"\nlevle = 4', "", /Did you mean "level"/],
])("the config %j with %j is exit 2 and names the fix", async (content, flags, message) => {
  const box = sandbox();
  writeFileSync(join(box.home, "config.toml"), content);
  expect(await box.run(`plan in.mkv ${flags}`.trim())).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});

test("a device can be defined, extended or overridden in the config, or given as a Jellyfin profile", async () => {
  const box = await configured(`
    [custom_devices.old_tv]
    containers = ["mp4"]
    video = [{ codec = "h264", modes = [{ width = 160, height = 120 }] }]
    audio = [{ codec = "aac", channels = 2 }]

    [custom_devices.den]
    extends = "roku_ultra@plex"
    audio = [{ codec = "ac3", channels = 6 }]

    [custom_devices.apple_tv_hd]
    containers = ["mkv"]`);
  const profile = { DirectPlayProfiles: [{ Type: "Video", Container: "mp4", VideoCodec: "h264", AudioCodec: "ac3" }] };
  writeFileSync(box.path("My TV.json"), `\ufeff${JSON.stringify(profile)}`);
  const actions = [];
  for (const device of ["old_tv", "den", "apple_tv_hd", "My TV.json"]) {
    actions.push((await box.succeed(["plan", "in.mkv", "-d", device])).action);
  }
  expect(actions).toEqual(["transcode", "none", "none", "remux"]);
  expect((await box.run("devices")).stdout).toMatch(/old_tv/);
  expect((await box.run("devices den")).stdout).toMatch(/AC-3 +5.1 +your config/);
});

test.each([
  [
    { videoQuality: "4K", audioQuality: "itunes" },
    { videoQuality: "2160p", audioQuality: "256k" },
  ],
  [
    { max_video_bitrate: "12.5mbps", "max-audio-bitrate": "192 kbit" },
    { maxVideoBitrate: 12.5e6, maxAudioBitrate: 192e3 },
  ],
  [{ maxVideoBitrate: "4,800k" }, { maxVideoBitrate: 4.8e6 }],
  [
    { maxVideoBitrate: "8M/s", streaming_devices: "roku, fire_tv" },
    { maxVideoBitrate: 8e6, device: ["roku", "fire_tv"] },
  ],
  [
    { keep_audio: ["eng", "de"], reorder: "yes" },
    { keepAudio: "eng,de", reorder: true },
  ],
])("%j reads as %j", (values, settings) => expect(settingsFrom(values)).toMatchObject(settings));

test("families and groups hold the devices that they should", () => {
  const ids = (name) => resolveTarget([name]).map((device) => device.id);
  for (const group of ["chromecast", "common"]) expect(ids(group)).not.toContain("nest_hub");
  expect(ids("all")).toEqual(
    expect.arrayContaining(["nest_hub", "nest_hub_max", "shield", "chrome", "firefox", "safari"]),
  );
  expect([ids("AppleTV"), ids("fire-tv"), ids("any")]).toEqual([ids("apple_tv"), ids("fire_tv"), []]);
});

test("probe lists streams and codecs as JSON", async () => {
  const box = await configured("");
  expect(await box.succeed("probe in.mkv --streams-filter audio")).toMatchObject({
    input: "in.mkv",
    streams: [{ index: 1, kind: "audio", codec: "ac3", channels: 2, sample_rate: 48_000, time_base: [1, 1000] }],
  });
  const { encoders } = await box.succeed("probe --codecs --only-video");
  expect(encoders.map((codec) => codec.name)).toContain("libx264");
  expect(encoders.map((codec) => codec.name)).not.toContain("aac");
});

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { findArrs } from "../../agent/cli/compat/striptracks/arr-address.ts";
import { joinLike } from "../../shared/base/paths/path-map.ts";
import { parseSplit } from "../../shared/convert/mux/notation.ts";
import { titleAfterEncoding } from "../../shared/media/info/track-names.ts";
import { settingsFrom } from "../../shared/plan/settings/resolve.ts";
import { bitrate, byteSize, webAddress } from "../../shared/plan/settings/values.ts";
import { redacted } from "../../shared/stack/arr/redact.ts";
import { parseYaml } from "../../shared/stack/sync/documents/yaml.ts";
import { subFile, subpicture } from "../bitmap/vobsub-files.ts";
import { firstTrackItems, tracksIn } from "../support/bitmaps.ts";
import { tempFolder } from "../support/cli.ts";
import { IDX } from "./seeds.ts";

const long = (unit) => unit.repeat(200_000 / unit.length);
const renamed = (title) => titleAfterEncoding({ title, channels: 6 }, "aac", 2);

function readXml(text) {
  const file = join(tempFolder(), "config.xml");
  writeFileSync(file, text);
  return findArrs({ kind: "sonarr", read() {} }, file, settingsFrom({}));
}

test.each([
  ["digits in a bitrate", () => bitrate.safeParse(`${long("8")}+`)],
  ["digits in a size", () => byteSize.safeParse(`${long("8")}+`)],
  ["slashes in an address", () => webAddress.safeParse(`http://a${long("/")}b`)],
  ["slashes in a folder", () => joinLike(`/a${long("/")}b`, "c")],
  ["signs in a mail address", () => settingsFrom({ alerts: { email: { to: `${long("@")}\0` } } })],
  ["commas in a track's name", () => renamed(`DTS${long(",")}b`)],
  ["numbers in a track's name", () => renamed(long("1."))],
  ["open comments in config.xml", () => readXml(long("<!--"))],
  ["open elements in config.xml", () => readXml(long("<Port>"))],
])("a long run of %s takes little time", async (_, read) => {
  const before = process.cpuUsage();
  await (async () => read())().catch((error) => expect(error.code).toBe("usage"));
  expect(process.cpuUsage(before).user).toBeLessThan(2e6);
});

test.each([`{${",".repeat(500)}}`, "}".repeat(500)])("YAML with many mistakes builds an error for only one", (text) => {
  let built = 0;
  // Each of the library's errors sets its `pos`.
  Object.defineProperty(Error.prototype, "pos", { configurable: true, get: () => [0], set: () => void built++ });
  try {
    expect(() => parseYaml(text, "a.yml")).toThrow(/The syntax is wrong/);
  } finally {
    Reflect.deleteProperty(Error.prototype, "pos");
  }
  expect(built).toBe(1);
});

test("a number too long to be finite is refused", () => {
  const endless = "9".repeat(400);
  for (const schema of [byteSize, bitrate]) expect(schema.safeParse(endless).success).toBe(false);
  for (const unit of ["M", "s"]) expect(() => parseSplit(endless + unit)).toThrow(/is not a size or a time/);
});

test("redaction takes a name that is no text, and hides what is nested too deep", () => {
  const odd = { name: { toString: 0 }, value: "a" };
  expect(redacted(odd)).toEqual(odd);
  const deep = JSON.parse(`${"[".repeat(10_000)}"kept"${"]".repeat(10_000)}`);
  expect(JSON.stringify(redacted(deep))).not.toContain("kept");
});

test("a .idx with thousands of languages is refused", async () => {
  const idx = "id: en\n".repeat(5000);
  await expect(tracksIn(subFile(subpicture()), { idx })).rejects.toMatchObject({ code: "refused" });
});

test("a DVD subtitle that stops after one tick ends after it starts", async () => {
  const [cue] = await firstTrackItems(subFile(subpicture({ later: [[1, 2]] })), { idx: IDX.replace(/delay.*\n/, "") });
  expect(cue.end).toBeGreaterThan(cue.start);
});

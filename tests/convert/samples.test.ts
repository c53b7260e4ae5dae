import { readdirSync, statSync } from "node:fs";
import { describe, expect } from "vitest";
import { sandbox } from "../support/cli.ts";
import { oneIn, THOROUGH } from "../support/depth.ts";
import { probe, sideData, streamHash, topBoxes } from "../support/films.ts";
import { unaccountedDifferences } from "../support/mediainfo.ts";
import { describeWithSamples, samplePath } from "../support/samples.ts";

// The vendors' limits, written out again in ffprobe's terms, so that the judge shares nothing with the planner.
const H264_PROFILES = ["Constrained Baseline", "Baseline", "Main", "High"];
const isPlainH264 = (video) =>
  video.codec_name === "h264" && H264_PROFILES.includes(video.profile) && /^yuvj?420p$/.test(video.pix_fmt);
const isSdr = (video) => !["smpte2084", "arib-std-b67"].includes(video.color_transfer);

/** Profile 5 has no picture that a plain HEVC decoder can show, so it has a tag of its own. */
const appleTag = (data) => (data.some((each) => each.dv_profile === 5) ? "dvh1" : "hvc1");

const JUDGES = {
  chromecast_3rd_gen: {
    picture: (video, data) =>
      isPlainH264(video) &&
      isSdr(video) &&
      video.level <= 42 &&
      video.width <= 1920 &&
      video.height <= 1080 &&
      !data.some((each) => /DOVI|Mastering|light level/.test(each.side_data_type)),
    sound: (audio) => ["aac", "mp3"].includes(audio.codec_name) && audio.channels <= 2,
    subtitles: [],
  },
  apple_tv_4k_3rd_gen: {
    picture: (video, data) =>
      video.width <= 3840 &&
      video.height <= 2160 &&
      !data.some((each) => each.dv_profile === 7) &&
      ((isPlainH264(video) && isSdr(video)) ||
        (/^Main( 10)?$/.test(video.profile) && video.codec_tag_string === appleTag(data))),
    sound: (audio) => ["aac", "mp3", "ac3", "eac3", "alac", "flac"].includes(audio.codec_name),
    subtitles: ["mov_text"],
  },
};

/** What makes each refusal true. */
function expectedRefusal(name, source) {
  if (!source.video) return /no video stream/;
  if (name.includes("truncated")) return /truncated/;
  return source.video.side_data_list?.some((each) => each.dv_profile === 5) ? /Dolby Vision profile 5/ : undefined;
}

const wholePackets = (found) => /mov|matroska/.test(found.format.format_name);

/** A quick run deals the small files out to the devices in turn. */
function samplesFor(device) {
  const [names, devices] = [readdirSync(samplePath("media/av")), Object.keys(JUDGES)];
  if (THOROUGH) return names;
  const small = names.filter((name) => statSync(samplePath("media/av", name)).size < 1e6);
  return small.filter((_, at) => devices[at % devices.length] === device);
}

describeWithSamples("the sample files", () => {
  describe.each(Object.entries(JUDGES))("for %s", (device, judge) => {
    oneIn(3).each(samplesFor(device))("%s", async (name) => {
      const box = sandbox();
      const [input, output] = [samplePath("media/av", name), box.path("out.mp4")];
      const result = await box.json(["convert", input, output, "--device", device]);
      const source = await probe(input);
      const refusal = expectedRefusal(name, source);
      // A newer ffmpeg, or a Vulkan GPU, can convert profile 5.
      if (refusal && !(result.code === 0 && name.includes("dovi"))) {
        expect([result.code, result.error, box.files()]).toEqual([1, expect.stringMatching(refusal), []]);
        return;
      }
      expect(result.code, result.stderr).toBe(0);

      const made = await probe(output);
      const [top, bottom] = made.video.avg_frame_rate.split("/");
      expect(made.videos).toHaveLength(1);
      expect(judge.picture(made.video, await sideData(output)), JSON.stringify(made.video)).toBe(true);
      expect(top / bottom).toBeLessThan(61);
      expect(made.video.field_order ?? "progressive").toBe("progressive");
      expect(made.audio.slice(0, 1).map(judge.sound)).toEqual(source.audio.slice(0, 1).map(() => true));
      expect(made.audio.slice(0, 1).every((audio) => audio.disposition.default)).toBe(true);
      expect(made.subtitles.filter((track) => !judge.subtitles.includes(track.codec_name))).toEqual([]);
      expect(made.chapters).toHaveLength(source.chapters.length);
      expect(topBoxes(output).find((type) => type === "moov" || type === "mdat")).toBe("moov");
      expect(await unaccountedDifferences(input, output, result)).toEqual([]);

      for (const type of ["video", "audio"]) {
        const written = result.streams.filter((stream) => stream.type === type && stream.action !== "drop");
        for (const [at, stream] of written.entries()) {
          if (stream.action !== "copy") continue;
          // Packets change where a remux reframes them or strips Dolby Vision; what they decode to does not.
          const decoded =
            !wholePackets(source) ||
            (type === "video" && result.warnings.some(({ code }) => code === "dolby-vision-lost"));
          const specifier = `${type[0].replace("v", "V")}:${at}`;
          if (decoded && result.warnings.some(({ code }) => code === "source-damaged")) continue;
          expect(await streamHash(output, specifier, decoded), `stream ${stream.index}`).toBe(
            await streamHash(input, stream.index, decoded),
          );
        }
      }
    });
  });
});

import { describe, expect, test } from "vitest";
import { clipsFor, doubtsAbout } from "../../shared/plan/playback/test-clips/choose.ts";
import { CAST, CLIP, film, home, REMUX, ROKU, soundOnly, UNTOLD } from "./learning-home.ts";

describe("test clips", () => {
  const clipsOf = (tv) => clipsFor(tv.device("player:tv"), []);
  const refused = ({ doubts }) => {
    if (doubts.includes("subtitle")) return { ...UNTOLD, subtitle: "burn", subtitleStream: 2 };
    if (doubts.includes("audio")) return { ...soundOnly(), reasonsInferred: true };
    return doubts.includes("video") || doubts.includes("dolby") ? UNTOLD : { ...REMUX, reasonsInferred: true };
  };

  test.each([ROKU, "fire_tv_stick_4k@plex"])("settle what is in doubt of %s by themselves, either way", (device) => {
    for (const plays of [true, false]) {
      const tv = home(device);
      const [plain, ...clips] = clipsOf(tv);
      expect(clips.length).toBeGreaterThan(3);
      for (const clip of [plain, ...clips]) {
        const how = plays || clip === plain ? { subtitle: "copy", subtitleStream: 2 } : refused(clip);
        tv.play(clip.media, { ...CLIP, path: CLIP.path + clip.fileName, ...how });
      }
      // That a receiver is lacking is what playfit believed all along, and Dolby Vision's colours take an eye.
      const settled = clips.filter(
        ({ tests }) => !/AC-3|DTS|TrueHD|profile 5/.test(tests) || (plays && !tests.includes("profile 5")),
      );
      const verdicts = settled.map((clip) => [clip.tests, doubtsAbout(tv.device("player:tv"), clip.media, [])]);
      expect(verdicts).toEqual(settled.map(({ tests }) => [tests, plays ? [] : undefined]));
    }
  });

  test("one holds for a film with a higher bitrate in another container, but not with a larger picture", () => {
    const tv = home(CAST);
    tv.play(film({ interlaced: true, bitrate: 1e6, width: 1280, height: 720 }), CLIP);
    expect(tv.action(film({ interlaced: true, width: 1280, height: 720 }, "ts"))).toBe("none");
    expect(tv.action(film({ interlaced: true }))).toBe("transcode");
  });

  test("they only propose where the plain one is transcoded too", () => {
    const tv = home(ROKU);
    tv.play(film(), { ...CLIP, ...UNTOLD });
    tv.play(film({ interlaced: true }), { ...CLIP, ...UNTOLD });
    expect(tv.said()).toEqual(["proposed: Cannot play H.264 (interlaced)."]);
  });
});

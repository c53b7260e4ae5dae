import { describe, expect, test } from "vitest";
import { audio } from "../support/media.ts";
import { playerOf } from "./learner.ts";
import { CAST, film, HEVC, heard, home, ROKU, soundOnly, UHD } from "./learning-home.ts";

describe("a model", () => {
  test("takes a lift that all of its players have shown, and a limit that any has", () => {
    const all = home([playerOf("tv", CAST), playerOf("den", CAST), playerOf("other", ROKU)]);
    all.play(film({ ...HEVC, ...UHD }));
    expect(["player:tv", "player:den", CAST].map((id) => all.action(film(HEVC), id))).toEqual([
      "none",
      "transcode",
      "transcode",
    ]);
    all.play(film({ ...HEVC, bitrate: 9e6 }), { player: "den" });
    expect([HEVC, { ...HEVC, ...UHD }, { ...HEVC, bitrate: 9e6 }].map((each) => all.action(film(each), CAST))).toEqual([
      "none",
      "transcode",
      "transcode",
    ]);

    all.play(heard(audio("mp3")), { player: "den", ...soundOnly("AudioCodecNotSupported") });
    all.decideAll("applied");
    expect(["player:tv", "player:den", CAST].map((id) => all.action(heard(audio("mp3")), id))).toEqual([
      "none",
      "audio",
      "audio",
    ]);
  });

  test("learns from a player that has a profile of its own", () => {
    const profile = {
      DirectPlayProfiles: [{ Type: "Video", Container: "mp4", VideoCodec: "h264,hevc", AudioCodec: "aac" }],
    };
    const all = home([playerOf("tv", CAST, { profile })]);
    expect(all.action(film(HEVC), CAST)).toBe("transcode");
    all.play(film(HEVC));
    expect(all.action(film(HEVC), CAST)).toBe("none");
  });

  test("learns nothing from a player that is only guessed to be one", () => {
    const all = home([playerOf("tv", CAST, { matchedBy: "guess" })]);
    all.play(film(HEVC));
    all.play(heard(audio("mp3")), soundOnly("AudioCodecNotSupported"));
    all.decideAll("applied");
    expect(all.device("player:tv").learned.limits).toHaveLength(1);
    expect(all.device(CAST).learned).toBeUndefined();
  });
});

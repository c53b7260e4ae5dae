import { execFileSync } from "node:child_process";
import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ffmpeg, film, mkvmerge } from "../support/films.ts";

export const TITLE = "Some.Release.2019.1080p-GROUP";

export const simpleTag = (name, text, more = "") =>
  `<Simple><Name>${name}</Name><String>${text}</String>${more}</Simple>`;

/** One small film as each muxer and editor leaves it. Gives their paths by name. */
export async function filmsIn(folder) {
  const at = (name) => join(folder, name);
  writeFileSync(at("chapters.txt"), ";FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=20\ntitle=The only one\n");
  writeFileSync(at("font.ttf"), "A font. ".repeat(40));
  writeFileSync(
    at("global.xml"),
    `<Tags><Tag>${simpleTag("TITLE", TITLE)}${simpleTag("ACTOR", "One")}${simpleTag("COMMENT", "Seeded")}</Tag></Tags>`,
  );
  writeFileSync(
    at("track.xml"),
    `<Tags><Tag>${simpleTag("LANGUAGE", "fre")}${simpleTag("TITLE", "Dub by GROUP")}</Tag></Tags>`,
  );
  const plain = await film(at("plain.mkv"), {
    size: "64x48",
    audio: [
      { language: "eng", title: "English", flags: "default" },
      { language: "fre", title: "Dub by GROUP" },
    ],
    subtitles: [{ language: "eng" }],
    more: ["-g", "4", "-metadata", `title=${TITLE}`, "-metadata", "comment=Seeded", "-metadata", "artist=Someone"],
  });
  const copy = (name, more = "") =>
    ffmpeg("-i", [plain], "-i", [at("chapters.txt")], "-map 0 -map_chapters 1 -c copy", more, [at(name)]);
  const font = ["-attach", at("font.ttf"), "-metadata:s:t", "mimetype=font/ttf"];
  const index = (name, more = "") => copy(name, `-c:s mov_text ${more}`);
  const makers = {
    "ffmpeg.mkv": copy,
    "ffmpeg-font.mkv": (name) => copy(name, font),
    "cues-first.mkv": (name) => copy(name, "-reserve_index_space 300 -cluster_time_limit 500 -write_crc32 0"),
    "ffmpeg.webm": (name) => ffmpeg("-i", [plain], "-map 0:v -map 0:a -c:v libvpx -c:a libopus -g 2 -t 1", [at(name)]),
    "mkvmerge.mkv": (name) =>
      mkvmerge(
        "-o",
        [
          at(name),
          "--global-tags",
          at("global.xml"),
          "--attach-file",
          at("font.ttf"),
          "--tags",
          `2:${at("track.xml")}`,
        ],
        "--clusters-in-meta-seek",
        [plain],
      ),
    // Its tracks have no room to grow, so mkvpropedit moves them to the end.
    "mkvpropedit.mkv": (name) => {
      copyFileSync(plain, at(name));
      execFileSync("mkvpropedit", [at(name), "-e", "track:1", "-s", `name=${"Long ".repeat(40)}name`]);
    },
    "last.mp4": index,
    "first.mp4": (name) => index(name, "-movflags +faststart"),
    "roomy.mp4": (name) => index(name, "-moov_size 8000"),
    "keys.mp4": (name) => index(name, "-movflags +use_metadata_tags"),
    "last.mov": index,
  };
  await Promise.all(Object.entries(makers).map(([name, make]) => make(name)));
  return Object.fromEntries([["plain.mkv", plain], ...Object.keys(makers).map((name) => [name, at(name)])]);
}

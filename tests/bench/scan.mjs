import { linkSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { dtsFilm } from "./films.mjs";
import { ffmpeg, folder, median, report, seconds, timed } from "./measure.mjs";
import { libraryOf, newFolder, serve } from "./served.mjs";

const [FILES, ROUNDS] = [1000, 3];

const H264 = "-c:v libx264 -preset veryfast -crf 30";
const HEVC = "-c:v libx265 -preset ultrafast -pix_fmt yuv420p10le -x265-params log-level=none";
const HDR = `${HEVC}:colorprim=bt2020:transfer=smpte2084:colormatrix=bt2020nc:max-cll=1000,400`;
const KINDS = {
  "h264-ac3.mkv": `${H264} -c:a ac3 -ac 6 -map 2`,
  "h264-eac3.mkv": `${H264} -c:a eac3 -ac 6 -map 2 -map 2 -metadata:s:s:1 language=spa`,
  "h264-dts.mkv": `${H264} -c:a dca -ac 6 -map 1 -c:a:1 ac3`,
  "h264-flac.mkv": `${H264} -c:a flac -map 2 -c:s ass`,
  "hevc-aac.mkv": `${HEVC} -c:a aac -ac 2 -map 2`,
  "hdr-truehd.mkv": `${HDR} -c:a truehd -ac 6`,
  "av1-opus.mkv": "-c:v libaom-av1 -usage realtime -cpu-used 8 -c:a libopus -ac 2",
  "h264-aac.mp4": `${H264} -c:a aac -ac 2 -movflags +faststart`,
  "h264-ac3.mp4": `${H264} -c:a ac3 -ac 6 -map 2 -c:s mov_text`,
  "hevc-eac3.mp4": `${HEVC} -tag:v hvc1 -c:a eac3 -ac 6`,
};

/** Two seconds of a picture with sound, and with a subtitle where the options map it. */
function clipOf(name, options, size = "1920x1080") {
  writeFileSync(join(folder, "cue.srt"), "1\n00:00:00,200 --> 00:00:00,900\nHello\n");
  const inputs = `-f lavfi -i testsrc2=s=${size}:r=24000/1001:d=2 -f lavfi -i sine=r=48000:d=2 -i cue.srt`;
  ffmpeg(`${inputs} -map 0 -map 1 -strict -2 ${options} ${name}`);
  return join(folder, name);
}

function byMkvmerge(source) {
  timed("mkvmerge", ["-q", "-o", `${source}.mkv`, source]);
  return `${source}.mkv`;
}

/** A whole first scan, with the agent's start. */
async function firstScan(library, flags = []) {
  const [home, started] = [newFolder(), performance.now()];
  const agent = await serve(library, home, flags);
  await agent.scanned();
  const time = (performance.now() - started) / 1000;
  const { items, total } = await agent.api("library/files?limit=1000");
  if (items.some(({ plan }) => !plan)) throw new Error("The scan did not plan every file.");
  await agent.stop();
  const logs = join(home, "logs");
  const lines = readdirSync(logs).flatMap((name) => readFileSync(join(logs, name), "utf8").trim().split("\n"));
  return { time, total, log: lines.map((line) => JSON.parse(line)) };
}

async function besideFfprobe(what, count, sources, limit) {
  const library = libraryOf(count, ...sources);
  const probeAll = `find "$0" -type f -print0 | xargs -0 -n 1 -P ${availableParallelism()} ffprobe -v error -show_format -show_streams -of json`;
  const [scans, peers] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    scans.push(await firstScan(library));
    peers.push(timed("sh", ["-c", probeAll, library]));
  }
  if (scans.some(({ total }) => total !== count)) throw new Error("The scan did not find every file.");
  const [ours, peer] = [median(scans.map(({ time }) => time)), median(peers)];
  const { byFfprobe, bytesRead, reads } = scans[0].log.find(({ message }) => message.startsWith("Scanned")).meta;
  const cost = `${(bytesRead / count / 1000).toFixed(0)} kB in ${(reads / count).toFixed(1)} reads a file, ${byFfprobe} left to ffprobe`;
  const detail = `${seconds(ours, peer, "ffprobe on every core")}; ${cost}`;
  report(`first scan of ${count} ${what}`, detail, ours / peer, limit, " times");
  return library;
}

async function answersDuringScan(library) {
  const agent = await serve(library);
  await agent.api("queue");
  const times = [];
  for (let isScanning = true; isScanning; await sleep(20)) {
    const started = performance.now();
    isScanning = (await agent.api("library")).scanning;
    times.push(performance.now() - started);
  }
  await agent.stop();
  report("the slowest answer during that scan", `of ${times.length}`, Math.max(...times), 100, " ms");
}

/** The length of a film shows in its tables, and its bitrate in the distance between its first packets. */
async function longFilms() {
  const library = newFolder();
  ffmpeg(`-stream_loop 3599 -i ${clipOf("short.mp4", `${H264} -c:a aac`, "320x180")} -c copy two-hours.mp4`);
  const films = {
    "two hours of H.264 and AAC.mp4": join(folder, "two-hours.mp4"),
    "ten minutes of 1080p and DTS, by ffmpeg.mkv": join(folder, dtsFilm(10)),
    "the same by mkvmerge.mkv": byMkvmerge(join(folder, dtsFilm(10))),
  };
  for (const [name, source] of Object.entries(films)) linkSync(source, join(library, name));
  const { log } = await firstScan(library, ["--log-level", "debug"]);
  for (const [name, source] of Object.entries(films)) {
    const { bytes, reads } = log.find(({ message }) => message === `Read the header of "${join(library, name)}"`).meta;
    const detail = `in ${reads} reads, of ${(statSync(source).size / 1e6).toFixed(0)} MB`;
    report(`what a scan reads of ${name}`, detail, bytes / 1000, undefined, " kB");
  }
}

export async function run() {
  const clips = Object.entries(KINDS).map(([name, options]) => clipOf(name, options));
  const mix = [...clips, ...clips.filter((path) => path.endsWith(".mkv")).map(byMkvmerge)];
  await answersDuringScan(await besideFfprobe("MKV and MP4 files", FILES, mix, 0.25));
  await besideFfprobe("files that need ffprobe", FILES / 5, [clipOf("old.avi", "-c:v mpeg4 -c:a ac3", "720x400")]);
  await longFilms();
}

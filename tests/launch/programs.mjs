import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { platform } from "node:process";

const runs = (command, ...args) => spawnSync(command, args, { stdio: "ignore" }).status === 0;
const { PATH = "", LOCALAPPDATA = homedir(), WINDIR = "C:/Windows", PLAYFIT_THOROUGH } = process.env;

const isInstalled = (command) => PATH.split(delimiter).some((folder) => existsSync(join(folder, command)));
/** Only root can mount the disks of some tests, and only a thorough run may skip none. */
const mountsDisks = platform === "linux" && Boolean(PLAYFIT_THOROUGH) && process.getuid() === 0;

/** The browser's full path, which Playwright needs. The installers for macOS and Windows do not add it to PATH. */
export function findChromium() {
  return [
    ...["chromium", "chromium-browser"].flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name))),
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    join(LOCALAPPDATA, "Chromium/Application/chrome.exe"),
    "C:/Program Files/Chromium/Application/chrome.exe",
  ].find((path) => existsSync(path));
}

/** macOS and Windows have no fontconfig to ask. */
function hasDejaVu() {
  const folders = [
    join(homedir(), "Library/Fonts"),
    join(LOCALAPPDATA, "Microsoft/Windows/Fonts"),
    join(WINDIR, "Fonts"),
  ];
  return runs("fc-list", "-q", "DejaVu Sans") || folders.some((folder) => existsSync(join(folder, "DejaVuSans.ttf")));
}

function hasVulkanDriver() {
  const folder = "/usr/share/vulkan/icd.d";
  return existsSync(folder) && readdirSync(folder).length > 0;
}

/** `packages` holds the names that differ from `name`, by manager. A null means that the manager has none. */
const PROGRAMS = [
  { name: "ffmpeg", isPresent: () => runs("ffmpeg", "-version"), packages: { winget: "Gyan.FFmpeg" } },
  {
    name: "mkvtoolnix",
    isPresent: () => runs("mkvmerge", "--version"),
    packages: { winget: "MoritzBunkus.MKVToolNix" },
  },
  { name: "mediainfo", isPresent: () => runs("mediainfo", "--Version"), packages: { winget: "MediaArea.MediaInfo" } },
  { name: "mpv", isPresent: () => runs("mpv", "--version"), packages: { winget: "shinchiro.mpv" } },
  { name: "curl", isPresent: () => runs("curl", "--version"), packages: { winget: "cURL.cURL" } },
  { name: "git", isPresent: () => runs("git", "--version"), packages: { winget: "Git.Git" } },
  {
    name: "procps",
    isPresent: () => platform !== "linux" || runs("ps", "-p", "1"),
    packages: { dnf: "procps-ng", pacman: "procps-ng" },
  },
  { name: "acl", isPresent: () => platform !== "linux" || runs("getfacl", "--version"), packages: {} },
  { name: "attr", isPresent: () => platform !== "linux" || runs("getfattr", "--version"), packages: {} },
  {
    name: "Mesa's software Vulkan driver",
    // One thorough test tone-maps on it.
    isPresent: () => platform !== "linux" || !PLAYFIT_THOROUGH || hasVulkanDriver(),
    packages: {
      "apt-get": "mesa-vulkan-drivers",
      dnf: "mesa-vulkan-drivers",
      pacman: "vulkan-swrast",
      apk: "mesa-vulkan-swrast",
      brew: null,
    },
  },
  {
    name: "mergerfs",
    isPresent: () => !mountsDisks || isInstalled("mergerfs"),
    packages: { dnf: null, pacman: null },
  },
  { name: "xfsprogs", isPresent: () => !mountsDisks || isInstalled("mkfs.xfs"), packages: {} },
  { name: "exfatprogs", isPresent: () => !mountsDisks || isInstalled("mkfs.exfat"), packages: {} },
  {
    name: "exfat-fuse",
    isPresent: () => !mountsDisks || isInstalled("mount.exfat-fuse"),
    packages: { dnf: null, pacman: null, apk: "fuse-exfat" },
  },
  {
    name: "redis",
    isPresent: () => runs("redis-server", "--version"),
    packages: { "apt-get": "redis-server", winget: null },
  },
  {
    name: "qbittorrent-nox",
    // One thorough test holds the path doctor, and the fake, to it.
    isPresent: () => platform !== "linux" || !PLAYFIT_THOROUGH || runs("qbittorrent-nox", "--version"),
    packages: { brew: null },
  },
  { name: "chromium", isPresent: findChromium, packages: { winget: "Hibbiki.Chromium" } },
  {
    name: "DejaVu fonts",
    isPresent: hasDejaVu,
    packages: {
      "apt-get": "fontconfig fonts-dejavu-core",
      dnf: "fontconfig dejavu-sans-fonts dejavu-serif-fonts dejavu-sans-mono-fonts",
      pacman: "fontconfig ttf-dejavu",
      apk: "fontconfig font-dejavu",
      brew: "font-dejavu",
      winget: null,
    },
  },
];

const MANAGERS = [
  {
    command: "apt-get",
    needsRoot: true,
    install: "apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y",
  },
  { command: "dnf", needsRoot: true, install: "dnf install -y" },
  { command: "pacman", needsRoot: true, install: "pacman -S --noconfirm" },
  { command: "apk", needsRoot: true, install: "apk add" },
  { command: "brew", needsRoot: false, install: "brew install" },
  { command: "winget", needsRoot: false, install: "winget install" },
];

const names = (programs) => programs.map((program) => program.name).join(", ");
const missingPrograms = () => PROGRAMS.filter(({ isPresent }) => !isPresent());
const stopWithoutCommand = (programs) =>
  stop(`The tests need these programs. Install them, then try again: ${names(programs)}`);

/** Installs the programs that tests and benchmarks drive, or prints the one command that would. */
export function installPrograms() {
  const missing = missingPrograms();
  if (missing.length === 0) return;
  const manager = MANAGERS.find(({ command }) => runs(command, "--version"));
  const offered = manager ? missing.filter(({ packages }) => packages[manager.command] !== null) : [];
  if (offered.length === 0) stopWithoutCommand(missing);

  const script = [manager.install, ...offered.map(({ name, packages }) => packages[manager.command] ?? name)].join(" ");
  const needsSudo = manager.needsRoot && process.getuid?.() !== 0;
  const command = needsSudo ? `sudo sh -c '${script}'` : script;
  if (!needsSudo || runs("sudo", "-n", "true")) spawnSync(command, { shell: true, stdio: ["ignore", 2, 2] });
  const left = missingPrograms();
  if (left.some((program) => offered.includes(program))) {
    stop(`The tests need ${names(left)}. Run this, then try again:\n\n  ${command}`);
  }
  if (left.length > 0) stopWithoutCommand(left);
}

function stop(message) {
  console.error(message);
  process.exit(1);
}

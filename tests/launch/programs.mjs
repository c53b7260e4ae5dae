import { spawnSync } from "node:child_process";

const PROGRAMS = [
  { command: "ffmpeg", flag: "-version", name: "ffmpeg", winget: "Gyan.FFmpeg" },
  { command: "mkvmerge", flag: "--version", name: "mkvtoolnix", winget: "MoritzBunkus.MKVToolNix" },
];

const names = (programs) => programs.map((program) => program.name).join(" ");
const MANAGERS = [
  {
    command: "apt-get",
    needsRoot: true,
    script: (programs) => `apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y ${names(programs)}`,
  },
  { command: "dnf", needsRoot: true, script: (programs) => `dnf install -y ${names(programs)}` },
  { command: "pacman", needsRoot: true, script: (programs) => `pacman -S --noconfirm ${names(programs)}` },
  { command: "apk", needsRoot: true, script: (programs) => `apk add ${names(programs)}` },
  { command: "brew", needsRoot: false, script: (programs) => `brew install ${names(programs)}` },
  {
    command: "winget",
    needsRoot: false,
    script: (programs) => `winget install ${programs.map((program) => program.winget).join(" ")}`,
  },
];

const runs = (command, ...args) => spawnSync(command, args, { stdio: "ignore" }).status === 0;
const missingPrograms = () => PROGRAMS.filter(({ command, flag }) => !runs(command, flag));

/** Installs the programs that tests and benchmarks drive, or prints the one command that would. */
export function installPrograms() {
  const missing = missingPrograms();
  if (missing.length === 0) return;
  const manager = MANAGERS.find(({ command }) => runs(command, "--version"));
  if (!manager) stop(`The tests need these programs. Install them, then try again: ${names(missing)}`);

  const script = manager.script(missing);
  const needsSudo = manager.needsRoot && process.getuid?.() !== 0;
  const command = needsSudo ? `sudo sh -c '${script}'` : script;
  if (!needsSudo || runs("sudo", "-n", "true")) spawnSync(command, { shell: true, stdio: ["ignore", 2, 2] });
  if (missingPrograms().length > 0) stop(`The tests need ${names(missing)}. Run this, then try again:\n\n  ${command}`);
}

function stop(message) {
  console.error(message);
  process.exit(1);
}

import { existsSync } from "node:fs";
import { type Message, msg, step } from "../../../shared/base/text/message.ts";

const LINUX_COMMANDS = [
  { marker: "/etc/alpine-release", command: "sudo apk add ffmpeg" },
  { marker: "/etc/arch-release", command: "sudo pacman -S ffmpeg" },
  { marker: "/etc/redhat-release", command: "sudo dnf install ffmpeg" },
  { marker: "/etc/zypp", command: "sudo zypper install ffmpeg" },
];

function installCommand(): string {
  if (process.platform === "darwin") return "brew install ffmpeg";
  if (process.platform === "win32") return "winget install Gyan.FFmpeg";
  return LINUX_COMMANDS.find(({ marker }) => existsSync(marker))?.command ?? "sudo apt-get install ffmpeg";
}

export const installHint = (): Message => msg`${step("install-ffmpeg", installCommand())}.`;

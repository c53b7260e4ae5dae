import { accessSync, constants, statSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { msg } from "../../../shared/base/text/message.ts";
import type { Ffmpeg } from "../../../shared/convert/ffmpeg/runner.ts";
import { installHint } from "./install-hint.ts";
import { type NativeOptions, nativeFfmpeg } from "./native.ts";

const EXTENSION = process.platform === "win32" ? ".exe" : "";

/** The named ffmpeg, else the one on the PATH, else ffmpeg.wasm. */
export async function locateFfmpeg(named: string | undefined, options?: NativeOptions): Promise<Ffmpeg> {
  const wantsWasm = named?.toLowerCase() === "wasm";
  const path = wantsWasm ? undefined : candidates(named || "ffmpeg").find(isProgram);
  if (path) return nativeFfmpeg(path, options);
  if (named && !wantsWasm) {
    throw new PlayfitError("usage", msg`There is no ffmpeg at "${named}"; correct the path, or ${installHint()}`);
  }
  return (await import("./wasm.ts")).wasmFfmpeg();
}

function candidates(name: string): string[] {
  if (/[/\\]/.test(name)) return [resolve(name), resolve(name + EXTENSION), resolve(name, `ffmpeg${EXTENSION}`)];
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return folders.map((folder) => resolve(join(folder, name.endsWith(EXTENSION) ? name : name + EXTENSION)));
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

import { commandLine } from "../../shared/base/text/shell-words.ts";

/** Quoted for the shell of the machine that the browser is on. */
export const localCommandLine = (words: readonly string[]): string =>
  commandLine(words, navigator.userAgent.includes("Windows") ? "powershell" : "posix");

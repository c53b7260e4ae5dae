export type Shell = "posix" | "powershell";

/** A command line in which every word stays one word, and nothing in it is expanded. */
export function commandLine(words: readonly string[], shell: Shell = "posix"): string {
  return words.map((word) => (/^[\w./-]+$/.test(word) ? word : quoted(word, shell))).join(" ");
}

function quoted(word: string, shell: Shell): string {
  // PowerShell also ends a string at a typographic quote.
  return `'${shell === "posix" ? word.replaceAll("'", "'\\''") : word.replace(/['‘’‚‛]/g, "$&$&")}'`;
}

// Preloaded into playfit. At the FAULT_AT-th change to a folder it kills the process, or makes the call fail.
// With FAULT_ON, only changes to paths that hold that text count.
// FAULT_NO_LINKS forbids hard links, and with "any" symbolic ones too.
import fs from "node:fs/promises";
import { syncBuiltinESMExports } from "node:module";

const { FAULT_AT, FAULT_ON = "", FAULT_KIND, FAULT_NO_LINKS } = process.env;
const failure = (code) => Promise.reject(Object.assign(new Error(code), { code }));
let calls = 0;

for (const name of ["rename", "link", "unlink", "rm", "symlink"]) {
  const real = fs[name];
  fs[name] = (...args) => {
    if (name === "link" && FAULT_NO_LINKS) return failure("EPERM");
    if (name === "symlink" && FAULT_NO_LINKS === "any") return failure("EPERM");
    if (!args.join().includes(FAULT_ON) || ++calls !== Number(FAULT_AT)) return real(...args);
    console.error("fault");
    return FAULT_KIND === "kill" ? process.kill(process.pid, "SIGKILL") : failure("EIO");
  };
}
syncBuiltinESMExports();

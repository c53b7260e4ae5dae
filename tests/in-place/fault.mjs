// Preloaded into playfit. At the FAULT_AT-th change to a folder it kills the process, or makes the call fail.
// With FAULT_ON, only changes to paths that hold that text count.
// FAULT_NO_LINKS forbids hard links, and with "any" symbolic ones too.
// FAULT_TEARS kills it once a write into a file whose name ends so has changed a single byte.
// FAULT_HIDES_LINKS gives every file one link, as sshfs does.
import fs from "node:fs/promises";
import { syncBuiltinESMExports } from "node:module";

const { FAULT_AT, FAULT_ON = "", FAULT_KIND, FAULT_NO_LINKS, FAULT_TEARS, FAULT_HIDES_LINKS } = process.env;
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

const { open, lstat } = fs;
if (FAULT_HIDES_LINKS) fs.lstat = async (...args) => Object.assign(await lstat(...args), { nlink: 1 });
fs.open = async (path, mode, ...more) => {
  const file = await open(path, mode, ...more);
  if (!FAULT_TEARS || mode !== "r+" || !path.endsWith(FAULT_TEARS)) return file;
  const write = file.write.bind(file);
  file.write = async (bytes, _from, _length, offset) => {
    const old = (await fs.readFile(path)).subarray(offset);
    await write(bytes, 0, bytes.findIndex((byte, at) => byte !== old[at]) + 1, offset);
    process.kill(process.pid, "SIGKILL");
  };
  return file;
};
syncBuiltinESMExports();

import { pathToFileURL } from "node:url";
import { prepare, program } from "./prepare.mjs";

prepare();
// npm runs scripts in the package's folder, but the user's paths are relative to where they typed the command.
if (process.env.INIT_CWD) process.chdir(process.env.INIT_CWD);
if (process.argv.length === 2) process.argv.push("serve");
await import(pathToFileURL(program).href);

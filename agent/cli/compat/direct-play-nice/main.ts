#!/usr/bin/env node
import { runProgram } from "../../program.ts";

process.exitCode = await runProgram(["compat", "direct-play-nice", ...process.argv.slice(2)]);

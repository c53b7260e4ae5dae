#!/usr/bin/env node
import { directPlayNice } from "./command.ts";

process.exitCode = await directPlayNice(process.argv.slice(2));

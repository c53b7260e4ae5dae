import { installPrograms } from "./programs.mjs";

installPrograms();

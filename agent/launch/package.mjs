// npm runs this before it packs playfit, and when it installs it from git.
import { prepare } from "./prepare.mjs";

prepare();

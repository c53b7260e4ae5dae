import { onTestFinished } from "vitest";
import { stopFakesWith } from "../fakes/lifetime.ts";

stopFakesWith(onTestFinished);

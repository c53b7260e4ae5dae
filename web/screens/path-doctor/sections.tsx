import { lazy } from "solid-js";
import type { Section } from "../stack/section.ts";

const Doctor = lazy(async () => ({ default: (await import("./doors.tsx")).Doors }));

export const PATH_SECTIONS: Section[] = [{ name: "paths", title: "Paths", component: Doctor, worksAlone: true }];

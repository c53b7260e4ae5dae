import type { Component } from "solid-js";

/** One tab of the Stack screen. `name` is the second part of its address. */
export type Section = { name: string; title: string; component: Component; worksAlone?: boolean };

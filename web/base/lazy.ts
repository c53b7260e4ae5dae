import { type Component, lazy } from "solid-js";

export const lazyExport = <Name extends string>(load: () => Promise<Record<Name, Component>>, name: Name): Component =>
  lazy(async () => ({ default: (await load())[name] }));

import { constants } from "node:os";

// The few system calls that Node lacks. They are quick, and only a call on this thread can read its `errno`.

/** Gives the call's result, or the name of its error. */
type Call = (...values: unknown[]) => number | string;

const LINUX = {
  fcntl: "int fcntl(int file, int command, ...)",
  lseek: `int64_t ${["arm", "ia32"].includes(process.arch) ? "lseek64" : "lseek"}(int file, int64_t at, int whence)`,
  futimens: "int futimens(int file, const void *times)",
  listxattr: "intptr_t listxattr(const char *path, void *names, size_t size)",
  getxattr: "intptr_t getxattr(const char *path, const void *name, void *value, size_t size)",
  setxattr: "int setxattr(const char *path, const void *name, const void *value, size_t size, int flags)",
  removexattr: "int removexattr(const char *path, const void *name)",
};
const MACOS = {
  copyfile: "int copyfile(const char *from, const char *to, void *state, uint32_t flags)",
  clonefile: "int clonefile(const char *from, const char *to, uint32_t flags)",
};

export type LinuxCalls = Record<keyof typeof LINUX, Call>;

const errorName = (errno: number): string =>
  Object.entries(constants.errno).find(([, value]) => value === errno)?.[0] ?? `error ${errno}`;

async function bind<Name extends string>(prototypes: Record<Name, string>): Promise<Record<Name, Call>> {
  const { default: koffi } = await import("koffi");
  const library = koffi.load(null);
  const calls = Object.entries<string>(prototypes).map(([name, prototype]): [string, Call] => {
    const native = library.func(prototype);
    const call: Call = (...values) => {
      const result = Number(native(...values));
      return result < 0 ? errorName(koffi.errno()) : result;
    };
    return [name, call];
  });
  return Object.fromEntries(calls) as Record<Name, Call>;
}

/** It gives nothing on another system, or where koffi has no build for this one. */
function callsOn<Name extends string>(
  platform: NodeJS.Platform,
  prototypes: Record<Name, string>,
): () => Promise<Record<Name, Call> | undefined> {
  let loading: Promise<Record<Name, Call> | undefined> | undefined;
  return async () => {
    if (process.platform === platform) loading ??= bind(prototypes).catch(() => undefined);
    return loading;
  };
}

export const linuxCalls = callsOn("linux", LINUX);
export const macCalls = callsOn("darwin", MACOS);

// Loaded before the built program. It notes what no --help shows: hidden flags, and the variables that are read.
import { EventEmitter } from "node:events";
import { writeFileSync } from "node:fs";

const { WATCH_REPORT } = process.env;
const variables = new Set();
process.env = new Proxy(process.env, {
  get(env, name) {
    variables.add(String(name));
    return env[name];
  },
  set: (env, name, value) => Reflect.set(env, name, value),
});

// A commander command is an emitter, and listens for each of its own options. The first to do so is the program.
let program;
const { on } = EventEmitter.prototype;
EventEmitter.prototype.on = function (event, listener) {
  if (String(event).startsWith("option:")) program ??= this;
  return on.call(this, event, listener);
};

const described = (command) => ({
  names: [command.name(), ...command.aliases()],
  arguments: command.registeredArguments.map(({ required, variadic }) => ({ required, variadic })),
  options: command.options,
  commands: command.commands.map(described),
});

process.on("exit", () =>
  writeFileSync(WATCH_REPORT, JSON.stringify({ variables: [...variables], program: program && described(program) })),
);

import { type Accessor, createSignal } from "solid-js";

/** A small choice that this browser remembers where it can. `isUsable` guards against what another version stored. */
export function preference<Value>(
  name: string,
  usual: Value,
  isUsable: (stored: Value) => unknown,
): [Accessor<Value>, (value: Value) => void] {
  const key = `playfit.${name}`;
  const stored = (): Value => {
    try {
      const value = JSON.parse(localStorage.getItem(key) ?? "");
      return isUsable(value) ? value : usual;
    } catch {
      return usual;
    }
  };
  const [value, setValue] = createSignal(stored());
  const choose = (next: Value): void => {
    setValue(() => next);
    try {
      localStorage.setItem(key, JSON.stringify(next));
    } catch {
      // Storage is full or switched off, and the choice lasts as long as the tab.
    }
  };
  return [value, choose];
}

const MOST_REMEMBERED = 4096;

type Store<Key, Value> = {
  get(key: Key): Value | undefined;
  has(key: Key): boolean;
  set(key: Key, value: Value): unknown;
};

/** What the map has under the key, made on first use. */
export function remembered<Key, Value>(known: Store<Key, Value>, key: Key, make: () => Value): Value {
  const found = known.get(key);
  if (found !== undefined || known.has(key)) return found as Value;
  const made = make();
  known.set(key, made);
  return made;
}

/** For a parser that a whole library asks the same few questions. Callers must not change its results. */
export function onceForEachText<Text extends string | undefined, Value>(
  parse: (text: Text) => Value,
): (text: Text) => Value {
  const known = new Map<Text, Value>();
  return (text) => {
    if (known.size >= MOST_REMEMBERED) known.clear();
    return remembered(known, text, () => parse(text));
  };
}

import { nearest } from "../../../base/text/nearest.ts";
import type { Scalar, Sourced } from "../model.ts";
import type { Origin } from "../problems.ts";
import type { ProblemLog } from "./problem-log.ts";
import { isBlank, type Leaf, shownKey, type Tree } from "./tree.ts";

// Buildarr and Recyclarr both read YAML 1.1's words.
const TRUE = /^(true|yes|on)$/i;
const FALSE = /^(false|no|off)$/i;
const NUMBER = /^[-+]?(\d[\d_]*(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
/** The Arrs keep scores and ids in 32 bits. */
const LARGEST_INTEGER = 2 ** 31 - 1;
const LONGEST_SHOWN = 100;

const snakeCase = (key: string): string => key.replace(/(?<=[a-z])[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
const lettersOf = (word: string): string => word.toLowerCase().replace(/[-_ ]/g, "");

export const didYouMean = (typed: string, names: readonly string[]): string => {
  const suggestion = nearest(typed.slice(0, LONGEST_SHOWN).normalize("NFKC"), names);
  return suggestion === undefined ? "" : ` Did you mean "${suggestion}"?`;
};

type OtherKeys = {
  /** Each gets a note. */
  unmanaged?: readonly string[];
  /** They say nothing of the wanted state. */
  passedOver?: readonly string[];
};

/** A place in a file, which may be empty. Asked for the wrong type, it records a problem and gives nothing. */
export class Value {
  constructor(
    readonly tree: Tree | undefined,
    /** The key that it stands under. */
    readonly key: string,
    readonly at: Origin,
    readonly findings: ProblemLog,
  ) {}

  static of(tree: Tree, findings: ProblemLog): Value {
    return new Value(tree, "", tree.at, findings);
  }

  get given(): boolean {
    return this.tree !== undefined && !isBlank(this.tree);
  }

  /** The text in quotes, unless it may be a secret. */
  get shown(): string {
    return this.tree?.kind === "leaf" ? (this.tree.shownAs ?? `"${this.tree.text.slice(0, LONGEST_SHOWN)}"`) : "";
  }

  problem(message: string): undefined {
    return this.findings.problem(this.at, message);
  }

  note(message: string): undefined {
    return this.findings.note(this.at, message);
  }

  unknown(kind: string, names: readonly string[]): undefined {
    return this.problem(`Unknown ${kind} ${this.shown}.${didYouMean(this.text() ?? "", names)}`);
  }

  required(): this {
    const leaf = this.tree?.kind === "leaf" ? this.tree : undefined;
    const blank = !this.given || leaf?.text.trim() === "";
    if (blank && !leaf?.failed) this.problem(`${this.#subject} is ${this.tree ? "empty" : "missing"}.`);
    return this;
  }

  /** For a key with two spellings. */
  or(other: Value): Value {
    if (this.given && other.given) other.problem(`"${other.key}" and "${this.key}" set the same thing. Keep one.`);
    return other.given && !this.given ? other : this;
  }

  locate<Found>(value: Found | undefined): Sourced<Found> | undefined {
    return value === undefined ? undefined : { value, at: this.at };
  }

  scalar(): Scalar | undefined {
    return this.#leaf("a single value")?.value ?? undefined;
  }

  text(): string | undefined {
    return this.#leaf("text; quote it if it starts with a bracket or a brace, or has a colon")?.text;
  }

  nameOrId(): Sourced<string | number> | undefined {
    const leaf = this.#leaf("a name or an id");
    return this.locate(typeof leaf?.value === "number" && Number.isInteger(leaf.value) ? leaf.value : leaf?.text);
  }

  number(): number | undefined {
    const leaf = this.#leaf("a number");
    if (!leaf) return undefined;
    const text = leaf.text.trim();
    const number = NUMBER.test(text) ? Number(text.replaceAll("_", "")) : leaf.value;
    return typeof number === "number" && Number.isFinite(number) ? number : this.#mustBe("a number, such as 12 or 0.5");
  }

  integer(): number | undefined {
    const number = this.number();
    const fits =
      number === undefined || (Number.isInteger(number) && Math.abs(number) <= LARGEST_INTEGER + +(number < 0));
    return fits ? number : this.#mustBe(`a whole number within ±${LARGEST_INTEGER}`);
  }

  flag(): boolean | undefined {
    const text = this.#leaf("true or false")?.text.trim();
    if (text === undefined) return undefined;
    return TRUE.test(text) || (FALSE.test(text) ? false : this.#mustBe("true or false"));
  }

  /** Case, dashes and underscores do not count. */
  choice<Meaning>(meanings: Readonly<Record<string, Meaning>>): Meaning | undefined {
    const text = this.text();
    if (text === undefined) return undefined;
    const found = Object.entries(meanings).find(
      ([word, meaning]) => lettersOf(word) === lettersOf(text) || String(meaning) === text,
    );
    return found ? found[1] : this.unknown(this.key, Object.keys(meanings));
  }

  oneOf<Word extends string>(words: readonly Word[]): Word | undefined {
    return this.choice(Object.fromEntries(words.map((word) => [word, word])));
  }

  /** Empty items are left out: they are what remains of a line that is commented out after its dash. */
  list(): Value[] {
    if (!this.given) return [];
    if (this.tree?.kind !== "list") return this.#mustBe('a list, with "- " before each item') ?? [];
    return this.tree.items
      .map((item) => new Value(item, this.key, item.at, this.findings))
      .filter(({ given }) => given);
  }

  texts(): Sourced<string>[] {
    return this.list().flatMap((item) => item.locate(item.text()) ?? []);
  }

  /** For a section whose keys are the user's own names. */
  entries(): Value[] {
    if (!this.given) return [];
    if (this.tree?.kind !== "table") return this.#mustBe('a section of "key: value" lines') ?? [];
    return [...this.tree.entries].map(([key, { at, tree }]) => new Value(tree, key, at, this.findings));
  }

  /** Each key is also taken in the API's camelCase. Any other key is a problem. */
  fields<const Key extends string>(
    keys: readonly Key[],
    { unmanaged = [], passedOver = [] }: OtherKeys = {},
  ): Record<Key, Value> {
    const found = new Map<string, Value>();
    for (const entry of this.entries()) {
      const key = snakeCase(entry.key);
      if (keys.includes(key as Key)) {
        found.set(key, found.get(key)?.or(entry) ?? entry);
      } else if (unmanaged.includes(key)) {
        entry.noteUnmanaged();
      } else if (!passedOver.includes(key)) {
        entry.problem(`Unknown key "${shownKey(entry.key)}".${didYouMean(key, [...keys, ...unmanaged])}`);
      }
    }
    // Where the section is of the wrong type, that its keys are missing too is no news.
    const wrongType = this.given && this.tree?.kind !== "table";
    const absent: Leaf | undefined = wrongType
      ? { kind: "leaf", at: this.at, value: null, text: "", failed: true }
      : undefined;
    const fields = keys.map((key) => [key, found.get(key) ?? new Value(absent, key, this.at, this.findings)]);
    return Object.fromEntries(fields) as Record<Key, Value>;
  }

  noteUnmanaged(): void {
    this.note(`playfit does not manage "${this.key}", and leaves it as it is.`);
  }

  get #subject(): string {
    return this.key ? `"${shownKey(this.key)}"` : "The file";
  }

  #mustBe(what: string): undefined {
    return this.problem(`${this.#subject} must be ${what}.`);
  }

  #leaf(what: string): Leaf | undefined {
    if (!this.given) return undefined;
    return this.tree?.kind === "leaf" ? this.tree : this.#mustBe(what);
  }
}

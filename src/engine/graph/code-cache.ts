const capacity = 256;

/** Keeps compiled code, and with it V8's optimisation of that code, for models that differ only in values. */
export class CodeCache<T> {
  readonly #entries = new Map<string, T>();

  get(key: string, compile: () => T): T {
    const entry = this.#entries.get(key) ?? compile();
    // A Map keeps insertion order, so the first key is the one used longest ago.
    this.#entries.delete(key);
    this.#entries.set(key, entry);
    if (this.#entries.size > capacity) this.#entries.delete(this.#entries.keys().next().value!);
    return entry;
  }
}

/** A typed array that grows, and knows which stretch has changed since the graphics card last got it. */
export class Growing<Items extends Float32Array | Uint32Array> {
  array: Items;
  length = 0;
  #from = Infinity;
  #to = 0;

  constructor(
    private readonly kind: new (length: number) => Items,
    capacity: number,
  ) {
    this.array = new kind(capacity);
  }

  /** Returns the index of the first new item. */
  extend(count: number): number {
    const start = this.length;
    this.length += count;
    if (this.length > this.array.length) {
      const larger = new this.kind(Math.ceil(1.5 * this.length));
      larger.set(this.array);
      this.array = larger;
    }
    this.touch(start, count);
    return start;
  }

  push(value: number): void {
    const index = this.extend(1);
    this.array[index] = value;
  }

  touch(start: number, count: number): void {
    this.#from = Math.min(this.#from, start);
    this.#to = Math.max(this.#to, start + count);
  }

  zero(start: number, count: number): void {
    this.array.fill(0, start, start + count);
    this.touch(start, count);
  }

  takeChange(): { start: number; count: number } | undefined {
    const change = this.#to > this.#from ? { start: this.#from, count: this.#to - this.#from } : undefined;
    this.#from = Infinity;
    this.#to = 0;
    return change;
  }
}

/** The slot of each id. Small ids, which most meshes have, are in an array; memory never follows an id's size. */
export class Slots {
  readonly #small: Int32Array;
  readonly #large = new Map<number, number>();

  constructor(expected: number) {
    this.#small = new Int32Array(2 * expected + 1024).fill(-1);
  }

  /** -1 if there is none. */
  get(id: number): number {
    return id < this.#small.length ? this.#small[id] : (this.#large.get(id) ?? -1);
  }

  set(id: number, slot: number): void {
    if (id < this.#small.length) {
      this.#small[id] = slot;
    } else {
      this.#large.set(id, slot);
    }
  }

  /** Returns the slot that it had. */
  remove(id: number): number {
    const slot = this.get(id);
    this.set(id, -1);
    this.#large.delete(id);
    return slot;
  }
}

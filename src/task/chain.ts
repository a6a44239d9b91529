export interface Link<Value> {
  readonly value: Value;
  previous: Link<Value> | undefined;
  next: Link<Value> | undefined;
}

/** A queue that can lose any of its members in constant time. */
export class Chain<Value> {
  size = 0;
  private first: Link<Value> | undefined;
  private last: Link<Value> | undefined;

  get empty(): boolean {
    return this.first === undefined;
  }

  append(value: Value): Link<Value> {
    const link: Link<Value> = { value, previous: this.last, next: undefined };
    if (this.last) this.last.next = link;
    else this.first = link;
    this.size++;
    return (this.last = link);
  }

  remove({ previous, next }: Link<Value>): void {
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    this.size--;
  }

  shift(): Value | undefined {
    const { first } = this;
    if (first) this.remove(first);
    return first?.value;
  }

  find(accept: (value: Value) => boolean): Value | undefined {
    for (let link = this.first; link; link = link.next) if (accept(link.value)) return link.value;
    return undefined;
  }
}

/** One chain for each key that has members. */
export class Chains<Value> {
  private readonly chains = new Map<number, Chain<Value>>();

  get(key: number): Chain<Value> | undefined {
    return this.chains.get(key);
  }

  append(key: number, value: Value): Link<Value> {
    let chain = this.chains.get(key);
    if (!chain) this.chains.set(key, (chain = new Chain()));
    return chain.append(value);
  }

  remove(key: number, link: Link<Value>): void {
    const chain = this.chains.get(key);
    chain?.remove(link);
    if (chain?.empty) this.chains.delete(key);
  }
}

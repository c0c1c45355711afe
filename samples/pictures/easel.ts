import { randomUUID } from 'node:crypto';
import { Refusal } from '../shared/refusal.js';

export interface Step {
  readonly id: string;
  readonly label: string;
  readonly png: Uint8Array;
}

const mostUndos = 20;

/** The open picture, and the steps that Undo can go back to. */
export class Easel {
  name!: string;
  current!: Step;
  earlier: readonly Step[] = [];

  constructor(name: string, png: Uint8Array) {
    this.open(name, png);
  }

  open(name: string, png: Uint8Array): void {
    this.name = name;
    this.current = { id: randomUUID(), label: 'Opened', png };
    this.earlier = [];
  }

  /** The editor goes on while `work` runs, so its result may come too late to be of use. */
  async change(label: string, work: (png: Uint8Array) => Promise<Uint8Array>): Promise<void> {
    const before = this.current;
    const png = await work(before.png);
    if (this.current !== before)
      throw new Refusal(409, `The picture changed while "${label}" ran. Choose it again.`);
    this.earlier = [...this.earlier, before].slice(-mostUndos);
    this.current = { id: randomUUID(), label, png };
  }

  undo(): void {
    this.current = this.earlier.at(-1) ?? this.current;
    this.earlier = this.earlier.slice(0, -1);
  }
}

import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';

export interface Order {
  readonly customer: string;
  readonly lines: readonly { readonly item: string; readonly price: number }[];
}

export interface Adder {
  add(a: number, b: number): number;
  total(order: Order): Promise<{ readonly customer: string; readonly sum: number }>;
}

/** The source of an {@link Adder} class. */
export const adderClass: string = `class {
  add(a, b) { return a + b; }
  async total({ customer, lines }) { return { customer, sum: lines.reduce((sum, { price }) => sum + price, 0) }; }
}`;

/** Writes plugins/ with one plug, of the token `'adder'`. */
export function writeAdder(root: string): void {
  mkdirSync(path.join(root, 'plugins'));
  writeFileSync(
    path.join(root, 'plugins/adder.js'),
    `import { Plug } from 'plugwell/decorators';\nexport default Plug('adder')(${adderClass});`,
  );
}

import type { Class } from '../../decorators/contract.js';
import { classNameOf } from '../../decorators/declaration.js';
import { sourceOf } from './class-shape.js';
import type { ImportedModule } from './module.js';

/**
 * How sure it is that the module declares the token, from 0 to 3, or `undefined` if its text is not at hand.
 * From 2 on, the text holds a class of that name. A compiled file no longer holds the class's exact text.
 */
export function evidenceOf(module: ImportedModule, token: Class | symbol): number | undefined {
  const text = module.text?.();
  if (!text) return undefined;
  if (typeof token === 'symbol') return Number(/\bSymbol\s*\(/.test(text));
  if (text.includes(sourceOf(token))) return 3;
  const heads = /\bclass\b\s*([\p{ID_Continue}$]*)\s*(?:[{<]|\bextends\b|\bimplements\b)/gu;
  const names = [...text.matchAll(heads)].map((match) => match[1]);
  return names.includes(classNameOf(token)) ? 2 : Math.min(names.length, 1);
}

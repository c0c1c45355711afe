import { types } from 'node:util';
import { check } from '../../../decorators/rules.js';

const transferMark = Symbol.for('plugwell.transfer');

/**
 * Marks a buffer to be moved to or from a worker rather than copied, and returns it. Once sent, it is empty
 * on this side. A view of only part of a buffer is still copied, and so is everything in process mode.
 */
export function transfer<T extends ArrayBuffer | ArrayBufferView>(data: T): T {
  check('transfer(): its argument', data, [
    'an ArrayBuffer, a typed array or a Buffer',
    (value) => types.isAnyArrayBuffer(value) || ArrayBuffer.isView(value),
  ]);
  const buffer = ArrayBuffer.isView(data) ? data.buffer : data;
  if (types.isArrayBuffer(buffer) && buffer.byteLength === data.byteLength)
    Object.defineProperty(buffer, transferMark, { value: true });
  return data;
}

export function isTransferred(buffer: ArrayBufferLike): buffer is ArrayBuffer {
  return transferMark in buffer;
}

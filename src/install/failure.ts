import { PlugError } from '../../decorators/plug-error.js';
import { messageOf, printable } from '../catalog/diagnostic.js';

/** Why a step cannot be done, and what to do about it. */
export class Refusal extends Error {
  readonly cure: string;

  constructor(reason: string, cure: string, cause?: unknown) {
    super(reason, { cause });
    this.cure = cure;
  }
}

/** Turns whatever `work` throws into `INSTALL_FAILED`, under `headline`. */
export async function explained<T>(headline: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const { message, cure, cause } =
      error instanceof Refusal
        ? error
        : new Refusal(messageOf(error), 'Check that the folder can be written to, and try again.', error);
    const lines = [...`${headline}: ${message}`.split(/\r?\n/).filter(Boolean), cure];
    throw new PlugError('INSTALL_FAILED', withoutCredentials(lines.map(printable).join('\n  ')), { cause });
  }
}

function withoutCredentials(text: string): string {
  return text.replace(/(https?:\/\/)[^\s/]+@/g, '$1***@');
}

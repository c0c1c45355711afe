import { PlugError } from '../../decorators/plug-error.js';
import { printable } from '../catalog/diagnostic.js';
import { messageOf } from '../catalog/foreign.js';

/** Why a step of an install failed, and how to fix it. */
export class InstallError extends Error {
  readonly cure: string;

  constructor(reason: string, cure: string, cause?: unknown) {
    super(reason, { cause });
    this.cure = cure;
  }
}

/** Rethrows any error of `work` as `INSTALL_FAILED`, with `headline` before its message. */
export async function withInstallErrors<T>(headline: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const { message, cure, cause } =
      error instanceof InstallError
        ? error
        : new InstallError(
            messageOf(error),
            'Check that the folder can be written to, and try again.',
            error,
          );
    const lines = [...`${headline}: ${message}`.split(/\r?\n/).filter(Boolean), cure];
    throw new PlugError('INSTALL_FAILED', withoutCredentials(lines.map(printable).join('\n  ')), { cause });
  }
}

function withoutCredentials(text: string): string {
  return text.replace(/(https?:\/\/)[^\s/]+@/g, '$1***@');
}

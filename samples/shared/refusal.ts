/** A request that cannot be met. The page shows the message. */
export class Refusal extends Error {
  /** Express marks its own refusals so, such as that of a body which is too large. */
  readonly expose = true;

  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

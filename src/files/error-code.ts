/** The `code` that Node gives its errors, such as `'ENOENT'`. */
export function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code);
}

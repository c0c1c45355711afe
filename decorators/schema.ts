/** The part of Standard Schema (standardschema.dev) that plugwell uses. zod, valibot and arktype all fit. */
export interface Schema<T = unknown> {
  readonly '~standard': {
    readonly version: 1;
    readonly validate: (value: unknown) => Verdict | Promise<Verdict>;
    /** Standard JSON Schema, which some have as well. */
    readonly jsonSchema?: {
      input(options: { target: string; libraryOptions?: Record<string, unknown> }): unknown;
    };
    readonly types?: { readonly output: T } | undefined;
  };
}

interface Verdict {
  readonly value?: unknown;
  readonly issues?: readonly SchemaIssue[] | undefined;
}

export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

export function isSchema(value: unknown): value is Schema {
  return typeof (value as Partial<Schema> | undefined)?.['~standard']?.validate === 'function';
}

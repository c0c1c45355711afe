import { contract } from 'plugwell/decorators';

export interface Endpoint {
  readonly method: 'GET' | 'POST';
  readonly path: string;
}

/** A method that answers the requests that its metadata names. What it returns is sent as JSON. */
export const Route = contract<(body: unknown) => unknown, Endpoint>('notes.Route');

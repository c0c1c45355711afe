import type { Request, Response } from 'express';
import { contract } from 'plugwell/decorators';

/** One request and its response. Each scope is given its own. */
export interface Exchange {
  readonly id: string;
  readonly request: Request;
  readonly response: Response;
}
export const Exchange = contract<Exchange>('http.Exchange');

export interface Endpoint {
  readonly method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  readonly path: string;
}

/** Answers the requests that its metadata names. */
export type Route = (exchange: Exchange) => void | Promise<void>;
export const Route = contract<Route, Endpoint>('http.Route', { version: '2.0.0' });

/** Runs around the route, lowest `order` outermost. It either awaits `next` or answers by itself. */
export interface Middleware {
  around(exchange: Exchange, next: () => Promise<void>): void | Promise<void>;
}
export const Middleware = contract<Middleware>('http.Middleware', { version: '1.0.0', members: ['around'] });

/** Each plug is given one that starts its lines with the plug's name. */
export interface Logger {
  info(message: string): void;
  error(error: unknown): void;
}
export const Logger = contract<Logger>('http.Logger');

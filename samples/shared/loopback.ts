import type { RequestHandler } from 'express';
import { Refusal } from './refusal.js';

/** Any site that the user visits can send a request to loopback, or point its own name there. */
export const refuseForeignRequests: RequestHandler = (
  { headers: { host, origin }, socket },
  _response,
  next,
) => {
  const ours = ['127.0.0.1', 'localhost'].map((name) => new URL(`http://${name}:${socket.localPort}`));
  if (!ours.some((url) => host === url.host && (origin === undefined || origin === url.origin))) {
    throw new Refusal(403, `This server answers no other site or host name. Open ${ours[0]}`);
  }
  next();
};

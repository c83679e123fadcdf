import type { HttpBindings } from '@hono/node-server';
import type { Context as HonoContext } from 'hono';

/** `c.env` has Node's own request and response. It is undefined under `app.request()`, which uses no socket. */
export interface Env {
  Bindings: HttpBindings | undefined;
}

export type Context = HonoContext<Env>;

import type { HttpBindings } from '@hono/node-server';
import type { Hono, Context as HonoContext } from 'hono';

export type App = Hono<{ Bindings: HttpBindings }>;

/** Routes read Node's own request, `env.incoming`: its address is as the reader sent it, and its headers cost nothing. */
export type Context = HonoContext<{ Bindings: HttpBindings }>;

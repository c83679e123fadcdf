import type { HttpBindings } from '@hono/node-server';
import type { Hono, Context as HonoContext, MiddlewareHandler } from 'hono';

export type Middleware = MiddlewareHandler<{ Bindings: HttpBindings }>;

export type App = Hono<{ Bindings: HttpBindings }>;

/** Routes read Node's own request, `env.incoming`, because its URL is exactly as the reader sent it. */
export type Context = HonoContext<{ Bindings: HttpBindings }>;

import type { HttpBindings } from '@hono/node-server';
import type { Context, Hono } from 'hono';

export type App = Hono<{ Bindings: HttpBindings }>;

/** Routes read Node's own request, `env.incoming`: its address is as the reader sent it, and its headers cost nothing. */
export type Visit = Context<{ Bindings: HttpBindings }>;
